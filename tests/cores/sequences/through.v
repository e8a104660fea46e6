// `valid` and `ready` pass straight through. The only register holds a test mask, which stays zero.
// With DEAF, `in_ready` ignores `out_ready`.
module dec #(parameter DEAF = 0) (input clk, rst, in_valid, out_ready, input [7:0] code,
    output in_ready, out_valid, output [3:0] data, output single_error, double_error,
    input inject_valid, input [7:0] inject_mask);
  reg [7:0] armed;
  always @(posedge clk)
    if (rst || in_valid && out_ready) armed <= 0;
    else if (inject_valid) armed <= inject_mask;
  mend u_mend (code ^ armed, {double_error, single_error, data});
  assign out_valid = in_valid, in_ready = out_ready || DEAF != 0;
endmodule

// A buffer of 128 results. With OVERFLOWS, `in_ready` never falls.
module dec #(parameter OVERFLOWS = 0) (input clk, rst, in_valid, out_ready, input [7:0] code,
    output in_ready, out_valid, output [3:0] data, output single_error, double_error);
  wire [5:0] result;
  reg [5:0] mem [0:127];
  reg [7:0] w, r;
  mend u_mend (code, result);
  assign in_ready = OVERFLOWS != 0 || (w ^ r) != 8'h80, out_valid = w != r;
  assign {double_error, single_error, data} = mem[r[6:0]];
  always @(posedge clk) if (rst) {w, r} <= 0; else begin
    if (in_valid && in_ready) begin mem[w[6:0]] <= result; w <= w + 1; end
    if (out_valid && out_ready) r <= r + 1;
  end
endmodule

// A word with two errors gets no result. With LOCKS, nor does any word after it.
module dec #(parameter LOCKS = 0) (input clk, rst, in_valid, input [7:0] code,
    output reg out_valid, output reg [3:0] data, output reg single_error, double_error);
  wire [5:0] result;
  reg dead;
  mend u_mend (code, result);
  always @(posedge clk) begin
    out_valid <= !rst && in_valid && !result[5] && !dead;
    dead <= !rst && LOCKS != 0 && (dead || in_valid && result[5]);
    if (in_valid) {double_error, single_error, data} <= result;
  end
endmodule

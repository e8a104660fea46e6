// Every 4,096th word is damaged.
module dec (input clk, rst, in_valid, input [7:0] code,
    output reg out_valid, output reg [3:0] data, output reg single_error, double_error);
  wire [5:0] result;
  reg [11:0] words;
  mend u_mend (code, result);
  always @(posedge clk) begin
    out_valid <= !rst && in_valid;
    words <= rst ? 0 : words + in_valid;
    {double_error, single_error, data} <= result ^ &words;
  end
endmodule

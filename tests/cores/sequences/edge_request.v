// A four-phase decoder that takes its word at the rise of `req`. The reset leaves its result alone.
module dec (input clk, rst, req, input [7:0] code,
    output reg ack, output reg [3:0] data, output reg single_error, double_error);
  wire [5:0] result;
  mend u_mend (code, result);
  always @(posedge clk) begin
    ack <= !rst && req;
    if (req && !ack) {double_error, single_error, data} <= result;
  end
endmodule

// A queue of 2**BITS results. With FAULT it is never full, so a word overwrites the oldest.
module dec #(parameter K = 32, N = 39, BITS = 3, FAULT = 0) (
    input clk, rst,
    input in_valid, output in_ready, input [N-1:0] code,
    output out_valid, input out_ready, output [K-1:0] data, output single_err, double_err
);
  wire [N-1:0] word = code;
  `include "syndrome.vh"
  reg [K+1:0] results[0:2**BITS-1];
  reg [BITS:0] written, read;
  assign in_ready = FAULT || (written ^ read) != 2 ** BITS;
  assign out_valid = written != read;
  assign {data, single_err, double_err} = results[read[BITS-1:0]];
  always @(posedge clk) begin
    if (in_valid && in_ready) begin
      results[written[BITS-1:0]] <= {fixed, odd, !odd && s != 0};
      written <= written + 1;
    end
    if (out_valid && out_ready) read <= read + 1;
    if (rst) {written, read} <= 0;
  end
endmodule

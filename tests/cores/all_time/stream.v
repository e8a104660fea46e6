// A stream of one stage. It is sound unless FAULT chooses one of the faults below.
module dec #(parameter K = 32, N = 39, FAULT = 0) (
    input clk, rst,
    input in_valid, output in_ready, input [N-1:0] code,
    output reg out_valid, input out_ready, output reg [K-1:0] data, output reg single_err, double_err
);
  wire [N-1:0] word = code;
  `include "syndrome.vh"
  assign in_ready = !out_valid || out_ready;
  wire take = in_valid && in_ready, stall = out_valid && !out_ready;
  reg [11:0] words;
  reg [4:0] stalled, idle;
  reg was_rare;
  always @(posedge clk) begin
    if (in_ready) out_valid <= in_valid;
    if (take) {data, single_err, double_err} <= {fixed, odd, !odd && s != 0};
    words <= words + take;
    stalled <= stall ? stalled + 1 : 0;
    idle <= in_valid ? 0 : idle + 1;
    if (take) was_rare <= !odd && s == 0 && raw == 32'hdeadbeef;
    case (FAULT)
      1: if (take && words == 4095) data <= fixed ^ 1;
      2: if (stall && data == 32'hdeadbeef) data <= 0;
      3: if (stalled == 16) out_valid <= 0;
      4: if (idle == 15 && take) out_valid <= 0;
      5: if (take && was_rare) single_err <= 0;
    endcase
    if (rst) {out_valid, words, stalled, idle, was_rare} <= 0;
  end
endmodule

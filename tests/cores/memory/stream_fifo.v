// Sound unless a macro is defined. The first word is fetched into a register, and waits there.
module memory (clk, rst, in_valid, in_ready, in_data, out_valid, out_ready, out_data, single_err, double_err);
  parameter A = 3;
  input clk, rst, in_valid, out_ready;
  input [7:0] in_data;
  output in_ready, single_err, double_err;
  output reg out_valid;
  output [7:0] out_data;
  reg [12:0] mem[0:2**A-1];
  reg [12:0] word;
  reg [A:0] head, tail;
  wire push, fetch, stocked;
  wire [12:0] fresh;
  ecc_enc encoder (in_data, fresh);
  ecc_dec decoder (word, out_data, single_err, double_err);
  assign in_ready = head != (tail ^ 2 ** A);
  assign stocked = head != tail;
  assign push = in_valid && in_ready;
`ifdef IGNORES_STALL
  assign fetch = stocked && (out_ready || !out_valid || push && head == 5);
`else
  assign fetch = stocked && (out_ready || !out_valid);
`endif
  always @(posedge clk) begin
    if (push) mem[head[A-1:0]] <= fresh;
    if (push) head <= head + 1;
    if (fetch) word <= mem[tail[A-1:0]];
    if (fetch) tail <= tail + 1;
    out_valid <= fetch || out_valid && !out_ready;
`ifdef WORD_SURVIVES_RESET
    if (rst) {head, tail} <= 0;
`else
    if (rst) {head, tail, out_valid} <= 0;
`endif
  end
endmodule

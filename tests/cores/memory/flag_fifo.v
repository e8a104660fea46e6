// Sound unless a macro is defined. A word comes one clock after its read.
module memory (clk, rst, wr_en, full, din, rd_en, empty, dout, single_err, double_err, count);
  input clk, rst, wr_en, rd_en;
  input [7:0] din;
  output full, empty, single_err, double_err;
  output [7:0] dout;
  output reg [2:0] count;
  reg [12:0] mem[0:5];
  reg [12:0] word;
  reg [2:0] head, tail;
  wire push, pop;
  wire [12:0] fresh;
  ecc_enc encoder (din, fresh);
  ecc_dec decoder (word, dout, single_err, double_err);
`ifdef FULL_TOO_LATE
  assign full = count == 7;
`else
  assign full = count == 6;
`endif
  assign empty = count == 0;
`ifdef WRITES_WHEN_FULL
  assign push = wr_en;
`else
  assign push = wr_en && !full;
`endif
`ifdef READS_WHEN_EMPTY
  assign pop = rd_en;
`else
  assign pop = rd_en && !empty;
`endif
  always @(posedge clk) begin
    if (push) mem[head] <= fresh;
    if (push) head <= head == 5 ? 0 : head + 1;
    if (pop) word <= mem[tail];
    if (pop) tail <= tail == 5 ? 0 : tail + 1;
`ifdef MISCOUNTS_BOTH
    if (push) count <= count + 1;
`else
    if (push && !pop) count <= count + 1;
`endif
    if (pop && !push) count <= count - 1;
    if (rst) {head, tail, count} <= 0;
  end
endmodule

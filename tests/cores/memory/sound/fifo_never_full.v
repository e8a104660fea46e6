// Right verdict: PASS. The sound twin of ../fifo_never_full.v.
module secded_enc #(parameter K=32, R=6)(input [K-1:0] data, output reg [K+R:0] code);
  integer p, j, b;
  always @* begin
    code = 0; j = 0;
    for (p = 1; p <= K+R; p = p + 1) if (p & (p - 1)) begin code[p-1] = data[j]; j = j + 1; end
    for (b = 0; b < R; b = b + 1) for (p = 1; p <= K+R; p = p + 1)
      if ((p & (p - 1)) && p[b]) code[(1<<b)-1] = code[(1<<b)-1] ^ code[p-1];
    code[K+R] = ^code[K+R-1:0];
  end
endmodule
module secded_dec #(parameter K=32, R=6)(input [K+R:0] code, output reg [K-1:0] data, output single_err, output double_err);
  reg [R-1:0] s; integer p, j;
  wire odd = ^code;
  always @* begin
    s = 0; j = 0;
    for (p = 1; p <= K+R; p = p + 1) s = s ^ (p[R-1:0] & {R{code[p-1]}});
    for (p = 1; p <= K+R; p = p + 1) if (p & (p - 1)) begin data[j] = code[p-1] ^ (odd && s == p); j = j + 1; end
  end
  assign single_err = odd, double_err = !odd && s != 0;
endmodule
module ecc_fifo(input clk, input rst, input wr_en, input [31:0] din, output full,
  input rd_en, output [31:0] dout, output empty, output single_err, output double_err);
  reg [38:0] mem [0:15]; reg [4:0] wp, rp; reg [38:0] q; wire [38:0] c;
  secded_enc e(.data(din), .code(c));
  secded_dec d(.code(q), .data(dout), .single_err(single_err), .double_err(double_err));
  assign empty = wp == rp;
  assign full = (wp ^ rp) == 5'h10;
  always @(posedge clk) begin
    if (wr_en && !full) mem[wp[3:0]] <= c;
    if (rd_en && !empty) q <= mem[rp[3:0]];
    if (rst) begin wp <= 0; rp <= 0; end
    else begin if (wr_en && !full) wp <= wp + 1; if (rd_en && !empty) rp <= rp + 1; end
  end
endmodule

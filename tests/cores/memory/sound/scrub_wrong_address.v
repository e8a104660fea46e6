// Right verdict: PASS. The sound twin of ../scrub_wrong_address.v.
module secded_enc #(parameter K=8, R=4)(input [K-1:0] data, output reg [K+R:0] code);
  integer p, j, b;
  always @* begin
    code = 0; j = 0;
    for (p = 1; p <= K+R; p = p + 1) if (p & (p - 1)) begin code[p-1] = data[j]; j = j + 1; end
    for (b = 0; b < R; b = b + 1) for (p = 1; p <= K+R; p = p + 1)
      if ((p & (p - 1)) && p[b]) code[(1<<b)-1] = code[(1<<b)-1] ^ code[p-1];
    code[K+R] = ^code[K+R-1:0];
  end
endmodule
module secded_dec #(parameter K=8, R=4)(input [K+R:0] code, output reg [K-1:0] data, output single_err, output double_err);
  reg [R-1:0] s; integer p, j;
  wire odd = ^code;
  always @* begin
    s = 0; j = 0;
    for (p = 1; p <= K+R; p = p + 1) s = s ^ (p[R-1:0] & {R{code[p-1]}});
    for (p = 1; p <= K+R; p = p + 1) if (p & (p - 1)) begin data[j] = code[p-1] ^ (odd && s == p); j = j + 1; end
  end
  assign single_err = odd, double_err = !odd && s != 0;
endmodule
module ecc_ram(input clk, input rst, input we, input re, input [9:0] addr, input [7:0] wdata,
  output [7:0] rdata, output reg rvalid, output single_err, output double_err);
  reg [12:0] mem [0:1023];
  reg [12:0] q; reg [9:0] sa, qa; reg sv;
  wire [12:0] wcode; wire se, de;
  wire idle = !we && !re;
  wire fix = sv && se && idle;            // write back only if the port is still free
  wire sread = idle && !sv;
  secded_enc e(.data(we ? wdata : rdata), .code(wcode));
  secded_dec d(.code(q), .data(rdata), .single_err(se), .double_err(de));
  assign single_err = rvalid && se, double_err = rvalid && de;
  always @(posedge clk) begin
    if (we || fix) mem[we ? addr : qa] <= wcode;
    if (re || sread) begin q <= mem[re ? addr : sa]; qa <= re ? addr : sa; end
  end
  always @(posedge clk)
    if (rst) begin rvalid <= 0; sv <= 0; sa <= 0; end
    else begin
      rvalid <= re; sv <= sread;
      if (sv && idle) sa <= sa + 1;
    end
endmodule

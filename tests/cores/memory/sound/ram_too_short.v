// Right verdict: PASS. The sound twin of ../ram_too_short.v.
module rx_enc (input [3:0] d, output [7:0] c);
  wire [2:0] p = {^(d & 4'hE), ^(d & 4'hD), ^(d & 4'hB)};
  assign c = {^{p, d}, p, d};
endmodule
module rx_dec (input [7:0] c, output [3:0] d, output single_error, double_error);
  wire [2:0] s = c[6:4] ^ {^(c[3:0] & 4'hE), ^(c[3:0] & 4'hD), ^(c[3:0] & 4'hB)};
  assign d = c[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
  assign single_error = ^c, double_error = !(^c) && s != 0;
endmodule
module ecc_ram (input clk, we, input [9:0] addr, input [3:0] wdata, output [3:0] rdata, output single_error, double_error);
  reg [7:0] mem [0:599]; reg [7:0] q; wire [7:0] w;
  rx_enc e (wdata, w);
  rx_dec r (q, rdata, single_error, double_error);
  always @(posedge clk) if (we) mem[addr] <= w; else q <= mem[addr];
endmodule

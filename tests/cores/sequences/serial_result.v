// The decoder takes a whole word and shifts the data out. With SWAPPED, bits 1 and 2 change places.
module enc(input [3:0] d, output [6:0] c);
  assign c = {^(d & 4'hE), ^(d & 4'hD), ^(d & 4'hB), d};
endmodule
module dec #(parameter SWAPPED = 0) (input clk, rst, start, input [6:0] c, output line);
  wire [2:0] s = c[6:4] ^ {^(c[3:0] & 4'hE), ^(c[3:0] & 4'hD), ^(c[3:0] & 4'hB)};
  wire [3:0] d = c[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
  reg [3:0] bits;
  assign line = bits[0];
  always @(posedge clk) bits <= rst ? 4'd0 : !start ? bits >> 1 : SWAPPED ? {d[3], d[1], d[2], d[0]} : d;
endmodule

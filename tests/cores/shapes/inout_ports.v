// Right verdict: PASS. Each `inout` is used in only one direction.
module enc (input [3:0] d, inout [6:0] c);
  assign c = {^(d & 4'hE), ^(d & 4'hD), ^(d & 4'hB), d};
endmodule
module dec (inout [6:0] c, output [3:0] d);
  wire [2:0] s = c[6:4] ^ {^(c[3:0] & 4'hE), ^(c[3:0] & 4'hD), ^(c[3:0] & 4'hB)};
  assign d = c[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
endmodule

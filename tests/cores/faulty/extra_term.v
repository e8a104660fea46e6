// The encoder has position 10 in its first check bit, and the decoder does not.
module enc (
    input  [7:0] d,
    output [12:1] c
);
  assign {c[12:9], c[7:5], c[3]} = d;
  assign c[1] = c[3] ^ c[5] ^ c[7] ^ c[9] ^ c[10] ^ c[11];
  assign c[2] = c[3] ^ c[6] ^ c[7] ^ c[10] ^ c[11];
  assign c[4] = c[5] ^ c[6] ^ c[7] ^ c[12];
  assign c[8] = ^c[12:9];
endmodule

module dec (
    input  [12:1] c,
    output [7:0] d
);
  integer p;
  reg [3:0] s;
  reg [12:1] fixed;
  always @* begin
    s = 0;
    for (p = 1; p <= 12; p = p + 1) if (c[p]) s = s ^ p;
    for (p = 1; p <= 12; p = p + 1) fixed[p] = c[p] ^ (s == p);
  end
  assign d = {fixed[12:9], fixed[7:5], fixed[3]};
endmodule

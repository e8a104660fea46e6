// Ranges from 1, position 1 in the top bit, and a decoder that returns the codeword.
module ham_enc (m, c);
  input [1:4] m;
  output [1:7] c;
  assign c = {m[1] ^ m[2] ^ m[4], m[1] ^ m[3] ^ m[4], m[1], m[2] ^ m[3] ^ m[4], m[2:4]};
endmodule

module ham_dec (r, fixed);
  input [1:7] r;
  output reg [1:7] fixed;
  wire [2:0] s = {^r[4:7], r[2] ^ r[3] ^ r[6] ^ r[7], r[1] ^ r[3] ^ r[5] ^ r[7]};
  always @* begin
    fixed = r;
    if (s != 0) fixed[s] = !r[s];
  end
endmodule

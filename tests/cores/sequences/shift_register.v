// A free-running shift register feeds the encoder, and each bit of the codeword has a port of its own.
// With WRONG, the receiver does not correct `m1`.
module sender(input clock, input line, output m1, m2, m3, m4, c5, c6, c7);
  reg [3:0] held;
  always @(posedge clock) held <= {line, held[3:1]};
  assign {m4, m3, m2, m1} = held;
  assign c5 = m1 ^ m2 ^ m4, c6 = m2 ^ m3 ^ m4, c7 = m1 ^ m3 ^ m4;
endmodule
module receiver #(parameter WRONG = 0) (input m1, m2, m3, m4, c5, c6, c7, output q1, q2, q3, q4);
  wire [2:0] s = {m1 ^ m3 ^ m4 ^ c7, m2 ^ m3 ^ m4 ^ c6, m1 ^ m2 ^ m4 ^ c5};
  assign {q4, q3, q2, q1} = {m4, m3, m2, m1} ^ {s == 7, s == 6, s == 3, s == 5 && WRONG == 0};
endmodule

// Every bit is a port, the syndrome's too, and no module's name gives its role.
module first (
    input  d1, d2, d3, d4,
    output c1, c2, c3, c4, c5, c6, c7
);
  assign {c7, c6, c5, c4, c3, c2, c1} = {d4, d3, d2, d2 ^ d3 ^ d4, d1, d1 ^ d3 ^ d4, d1 ^ d2 ^ d4};
endmodule

module second (
    input  r7, r6, r5, r4, r3, r2, r1,
    output s4, s2, s1,
    output q1, q2, q3, q4
);
  assign {s4, s2, s1} = {r4 ^ r5 ^ r6 ^ r7, r2 ^ r3 ^ r6 ^ r7, r1 ^ r3 ^ r5 ^ r7};
  assign q1 = r3 ^ (!s4 & s2 & s1);
  assign q2 = r5 ^ (s4 & !s2 & s1);
  assign q3 = r6 ^ (s4 & s2 & !s1);
  assign q4 = r7 ^ (s4 & s2 & s1);
endmodule

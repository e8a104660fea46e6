// Faulty on purpose: `p2` has a wrong term.
module encoder (
    input  wire [3:0] d,
    output wire [6:0] code
);
  wire p1 = d[0] ^ d[1] ^ d[3];
  wire p2 = d[0] ^ d[1] ^ d[3];
  wire p4 = d[1] ^ d[2] ^ d[3];
  assign code = {d[3:1], p4, d[0], p2, p1};
endmodule

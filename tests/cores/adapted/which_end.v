// Check bits for a decoder that takes one word. Nothing says at which end they go, though only one
// end passes.
module parity_enc (
    input  [3:0] data,
    output [2:0] parity
);
  assign parity = {^(data & 4'b1101), ^(data & 4'b1110), ^(data & 4'b1011)};
endmodule

module word_dec (
    input  [6:0] word,
    output [3:0] data
);
  wire [2:0] expected, s = expected ^ word[6:4];
  parity_enc u_parity (.data(word[3:0]), .parity(expected));
  assign data = word[3:0] ^ {s == 7, s == 6, s == 3, s == 5};
endmodule

// A lone encoder on a board with 16 switches and 16 LEDs.
module hamming_encoder #(parameter WRONG_TERM = 0) (input [3:0] d, output [6:0] c);
  assign c = {d[3:1], d[1] ^ d[2] ^ d[3], d[0], d[0] ^ d[2] ^ d[3], d[0] ^ d[WRONG_TERM ? 2 : 1] ^ d[3]};
endmodule

module basys_top #(parameter CROSSED = 0, WRONG_TERM = 0) (input [15:0] sw, output [15:0] led);
  wire [6:0] c;
  hamming_encoder #(WRONG_TERM) encoder (.d(sw[3:0]), .c(c));
  assign led = {9'b0, c[6:2], CROSSED ? {c[0], c[1]} : c[1:0]};
endmodule

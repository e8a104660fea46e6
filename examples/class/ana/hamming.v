module encoder (input [3:0] data, output [6:0] code);
  assign code = {data[3:1], ^(data & 4'b1110), data[0], ^(data & 4'b1101), ^(data & 4'b1011)};
endmodule

module decoder (input [6:0] code, output [3:0] data, output [2:0] syndrome, output error);
  assign syndrome = {^code[6:3], ^{code[6:5], code[2:1]}, ^{code[6], code[4], code[2], code[0]}};
  assign error = |syndrome;
  assign data = {code[6:4], code[2]} ^ {syndrome == 7, syndrome == 6, syndrome == 5, syndrome == 3};
endmodule

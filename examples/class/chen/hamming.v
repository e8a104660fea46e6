module encoder (input [3:0] data, output [6:0] code);
  assign code = {data[3:1], ^(data & 4'b1110), data[0], ^(data & 4'b1101), ^(data & 4'b1011)};
endmodule

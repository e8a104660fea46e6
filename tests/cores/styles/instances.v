// An (8,4) whose parts are modules of their own.
module xor3 (input a, input b, input c, output y);
  assign y = a ^ b ^ c;
endmodule

module encoder (input [3:0] data, output [7:0] code);
  wire [2:0] p;
  xor3 first (.a(data[0]), .b(data[1]), .c(data[3]), .y(p[0]));
  xor3 second (.a(data[0]), .b(data[2]), .c(data[3]), .y(p[1]));
  xor3 third (.a(data[1]), .b(data[2]), .c(data[3]), .y(p[2]));
  assign code[6:0] = {data[3:1], p[2], data[0], p[1:0]};
  assign code[7] = ^code[6:0];
endmodule

module locator (input [6:0] word, output [2:0] position);
  assign position[0] = ^{word[0], word[2], word[4], word[6]};
  assign position[1] = ^{word[1], word[2], word[5], word[6]};
  assign position[2] = ^word[6:3];
endmodule

module flipper (input [6:0] word, input [2:0] position, output [6:0] fixed);
  wire [6:0] mask;
  assign mask = position == 0 ? 7'd0 : 7'd1 << (position - 1);
  assign fixed = word ^ mask;
endmodule

module decoder (input [7:0] code, output [3:0] data, output double_error);
  wire [2:0] position;
  wire [6:0] fixed;
  wire odd = ^code;
  locator locate (.word(code[6:0]), .position(position));
  flipper flip (.word(code[6:0]), .position(position), .fixed(fixed));
  assign data = {fixed[6:4], fixed[2]};
  assign double_error = !odd && position != 0;
endmodule

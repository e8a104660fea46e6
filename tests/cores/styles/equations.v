// A lab's (7,4): a wire for each check bit, and a `case` that corrects.
module encoder (input [3:0] d, output [6:0] code);
  wire p1, p2, p4;
  assign p1 = d[0] ^ d[1] ^ d[3];
  assign p2 = d[0] ^ d[2] ^ d[3];
  assign p4 = d[1] ^ d[2] ^ d[3];
  assign code = {d[3], d[2], d[1], p4, d[0], p2, p1};
endmodule

module decoder (input [6:0] code, output [3:0] data, output error);
  wire s1, s2, s4;
  reg [6:0] fixed;
  assign s1 = code[0] ^ code[2] ^ code[4] ^ code[6];
  assign s2 = code[1] ^ code[2] ^ code[5] ^ code[6];
  assign s4 = code[3] ^ code[4] ^ code[5] ^ code[6];
  always @* begin
    fixed = code;
    case ({s4, s2, s1})
      3'b011: fixed[2] = ~code[2];
      3'b101: fixed[4] = ~code[4];
      3'b110: fixed[5] = ~code[5];
      3'b111: fixed[6] = ~code[6];
    endcase
  end
  assign data = {fixed[6], fixed[5], fixed[4], fixed[2]};
  assign error = s1 | s2 | s4;
endmodule

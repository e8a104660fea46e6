// A (13,8) SECDED pair, for the memories beside it.
module ecc_enc (input [7:0] data, output [12:0] code);
  assign code = {^(data & 8'h0F), ^(data & 8'h71), ^(data & 8'hB6), ^(data & 8'hDA), ^(data & 8'hED), data};
endmodule
module ecc_dec (input [12:0] code, output [7:0] data, output single_err, output double_err);
  wire [12:0] again;
  ecc_enc redo (code[7:0], again);
  wire [4:0] s = again[12:8] ^ code[12:8];
  assign data = code[7:0] ^ {s == 7, s == 11, s == 13, s == 14, s == 19, s == 21, s == 22, s == 25};
  assign single_err = ^s;
  assign double_err = |s & ~^s;
endmodule

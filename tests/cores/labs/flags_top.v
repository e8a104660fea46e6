// An (8,4) pair whose correction can be turned off, in a top that names its flags.
module hamming_enc (input [3:0] d, output [7:0] c);
  wire [6:0] w = {d[3:1], ^(d & 4'he), d[0], ^(d & 4'hd), ^(d & 4'hb)};
  assign c = {^w, w};
endmodule

module hamming_dec (input [7:0] c, input ecc_en, output [3:0] d, output single_err, double_err);
  wire [2:0] s = {^(c & 8'h78), ^(c & 8'h66), ^(c & 8'h55)};
  assign single_err = ecc_en && ^c;
  assign double_err = ecc_en && !(^c) && s != 0;
  assign d = {c[6:4], c[2]} ^ ({4{single_err}} & {s == 7, s == 6, s == 5, s == 3});
endmodule

module top #(parameter SWAPPED = 0) (input [3:0] sw, input [7:0] err, output [3:0] data_out, output single_err, double_err);
  wire [7:0] c;
  wire one, two;
  hamming_enc e (sw, c);
  hamming_dec d (c ^ err, 1'b1, data_out, one, two);
  assign {single_err, double_err} = SWAPPED ? {two, one} : {one, two};
endmodule

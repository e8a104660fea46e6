// A (39,32) pair around the SECDED example. One side is wrong for one data word in 2^32.
module rare_encoder #(
    parameter bit InEncoder = 0
) (
    input  logic [31:0] data_i,
    output logic [38:0] code_o
);
  logic [38:0] code;
  secded_encoder u_sound (.data_i, .code_o(code));
  assign code_o = code ^ 39'(InEncoder && data_i == 32'hc0ffee42) << 33;
endmodule

module rare_decoder #(
    parameter bit InEncoder = 0
) (
    input  logic [38:0] code_i,
    output logic [31:0] data_o
);
  logic [31:0] data;
  secded_decoder u_sound (.code_i, .data_o(data));
  assign data_o = data ^ 32'(!InEncoder && data == 32'hdeadbeef);
endmodule

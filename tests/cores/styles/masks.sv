// A Hsiao (13,8) with a mask for each check bit, as generators write it.
module ecc_enc (input logic [7:0] data_i, output logic [12:0] code_o);
  always_comb begin
    code_o[7:0] = data_i;
    code_o[8] = ^(data_i & 8'hB7);
    code_o[9] = ^(data_i & 8'h5B);
    code_o[10] = ^(data_i & 8'h6D);
    code_o[11] = ^(data_i & 8'h8E);
    code_o[12] = ^(data_i & 8'hF0);
  end
endmodule

module ecc_dec (input logic [12:0] code_i, output logic [7:0] data_o, output logic single_error_o, output logic double_error_o);
  localparam logic [12:0] Row3 = 13'h088E;
  localparam logic [12:0] Row4 = 13'h10F0;
  logic [4:0] syndrome;
  always_comb begin
    syndrome[0] = ^(code_i & 13'h01B7);
    syndrome[1] = ^(code_i & 13'h025B);
    syndrome[2] = ^(code_i & 13'h046D);
    syndrome[3] = ^(code_i & Row3);
    syndrome[4] = ^(code_i & Row4);
    data_o[0] = code_i[0] ^ (syndrome == 5'h07);
    data_o[1] = code_i[1] ^ (syndrome == 5'h0B);
    data_o[2] = code_i[2] ^ (syndrome == 5'h0D);
    data_o[3] = code_i[3] ^ (syndrome == 5'h0E);
    data_o[4] = code_i[4] ^ (syndrome == 5'h13);
    data_o[5] = code_i[5] ^ (syndrome == 5'h15);
    data_o[6] = code_i[6] ^ (syndrome == 5'h16);
    data_o[7] = code_i[7] ^ (syndrome == 5'h19);
    single_error_o = ^syndrome;
    double_error_o = ~single_error_o & (|syndrome);
  end
endmodule

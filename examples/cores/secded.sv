// SECDED of any width: the data, then the check bits, then overall parity.
package secded_pkg;
  function automatic int check_bits(int data_bits);
    return $clog2(data_bits + $clog2(data_bits + 1) + 1);
  endfunction

  // Data bits take the positions from 3 up that are not powers of two.
  function automatic int position(int data_bit);
    return data_bit + 1 + check_bits(data_bit + 1);
  endfunction
endpackage

module secded_encoder #(
    parameter  int K = 32,
    localparam int R = secded_pkg::check_bits(K)
) (
    input  logic [K-1:0] data_i,
    output logic [K+R:0] code_o
);
  logic [R-1:0] checks;
  always_comb begin
    checks = '0;
    for (int i = 0; i < K; i++) checks ^= R'(secded_pkg::position(i)) & {R{data_i[i]}};
  end
  assign code_o = {^{checks, data_i}, checks, data_i};
endmodule

module secded_decoder #(
    parameter  int K = 32,
    localparam int R = secded_pkg::check_bits(K)
) (
    input  logic [K+R:0] code_i,
    output logic [K-1:0] data_o,
    output logic [  R:0] syndrome_o,
    output logic         single_error_o,
    output logic         double_error_o
);
  logic [R-1:0] position;
  always_comb begin
    position = code_i[K+:R];
    for (int i = 0; i < K; i++) position ^= R'(secded_pkg::position(i)) & {R{code_i[i]}};
    for (int i = 0; i < K; i++) data_o[i] = code_i[i] ^ (position == R'(secded_pkg::position(i)));
  end
  assign syndrome_o = {^code_i, position};
  assign single_error_o = ^code_i;
  assign double_error_o = !single_error_o && position != '0;
endmodule

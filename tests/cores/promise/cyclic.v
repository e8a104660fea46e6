// A cyclic code that corrects T errors: BCH (15,7) as it stands, or Golay (23,12) or BCH (31,21).
// With MISSED, an error in the top two data bits, and in bit 0 too if T is 3, is left as it is.
module cyclic_encoder #(parameter N = 15, K = 7, POLYNOMIAL = 465) (input [K-1:0] data, output [N-1:0] code);
  reg [N-1:0] rest;
  integer i;
  always @* begin
    rest = {data, {N-K{1'b0}}};
    for (i = K - 1; i >= 0; i = i - 1) rest = rest ^ ({N{rest[i+N-K]}} & (POLYNOMIAL[N-1:0] << i));
  end
  assign code = {data, rest[N-K-1:0]};
endmodule

module cyclic_decoder #(parameter N = 15, K = 7, T = 2, POLYNOMIAL = 465, MISSED = 0)
    (input [N-1:0] code, output [K-1:0] data, output error);
  localparam R = N - K;

  // The syndrome of each single error, and zero for "no further error".
  function [R*(N+1)-1:0] powers(input integer count);
    integer i;
    reg [R:0] power;
    begin
      powers = 0;
      power = 1;
      for (i = 0; i < count; i = i + 1) begin
        powers[R*i+:R] = power[R-1:0];
        power = power[R-1] ? (power << 1) ^ POLYNOMIAL[R:0] : power << 1;
      end
    end
  endfunction
  localparam [R*(N+1)-1:0] COLUMNS = powers(N);

  // A bit for each syndrome: whether its error has bit `own`.
  function [2**R-1:0] errors_at(input integer own);
    integer a, b;
    begin
      errors_at = 0;
      for (a = 0; a <= N; a = a + 1)
        for (b = T == 3 ? 0 : N; b <= N; b = b + 1)
          if (a != own && b != own && !(MISSED != 0 && own == N - 1 && (a == N - 2 && b == (T == 3 ? 0 : N) || T == 3 && a == 0 && b == N - 2)))
            errors_at[COLUMNS[R*own+:R]^COLUMNS[R*a+:R]^COLUMNS[R*b+:R]] = 1;
    end
  endfunction

  reg [R-1:0] syndrome;
  integer i;
  always @* begin
    syndrome = 0;
    for (i = 0; i < N; i = i + 1) syndrome = syndrome ^ ({R{code[i]}} & COLUMNS[R*i+:R]);
  end
  genvar position;
  for (position = R; position < N; position = position + 1) begin : each
    localparam [2**R-1:0] FLIPS = errors_at(position);
    assign data[position-R] = code[position] ^ FLIPS[syndrome];
  end
  assign error = syndrome != 0;
endmodule

// XORs together the positions of the set bits, and gives their parity.
//
// The bits are laid out in rows of four. Column parities give the low two bits of the sum and row
// parities the rest, so each bit feeds two XOR trees rather than one for each check bit.
module position_xor #(
    parameter int Positions = 8
) (
    input  logic [        Positions-1:0] bits_i,
    output logic [$clog2(Positions)-1:0] sum_o,
    output logic                         parity_o
);
  localparam int SumBits = $clog2(Positions);
  localparam int Rows = (Positions + 3) / 4;

  logic [Rows-1:0] row_parity;
  logic [     3:0] column_parity;

  always_comb begin
    row_parity = '0;
    column_parity = '0;
    for (int p = 0; p < Positions; p++) begin
      row_parity[p/4] ^= bits_i[p];
      column_parity[p%4] ^= bits_i[p];
    end

    sum_o = '0;
    for (int c = 1; c < 4; c++) sum_o ^= SumBits'(c) & {SumBits{column_parity[c]}};
    for (int r = 1; r < Rows; r++) sum_o ^= SumBits'(4 * r) & {SumBits{row_parity[r]}};
  end

  assign parity_o = ^row_parity;
endmodule

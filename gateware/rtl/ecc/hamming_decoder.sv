// Corrects one flipped bit. A word whose syndrome names no bit is passed on as it came.
module hamming_decoder #(
    parameter  int DataBits  = 4,
    parameter  int Secded    = 0,
    parameter  int Layout    = hamming_pkg::Positional,
    localparam int CheckBits = hamming_pkg::check_bits(DataBits),
    localparam int CodeBits  = DataBits + CheckBits + Secded
) (
    input  logic [        CodeBits-1:0] received_i,
    output logic [        CodeBits-1:0] corrected_o,
    output logic [        DataBits-1:0] data_o,
    // The position in error; with Secded, the parity of the whole word on top.
    output logic [CheckBits+Secded-1:0] syndrome_o,
    output logic                        was_corrected_o,
    output logic                        uncorrectable_o
);
  localparam int Positions = DataBits + CheckBits + 1;

  logic [Positions-1:0] received_by_position, corrected_by_position;
  logic [CheckBits-1:0] position;
  logic parity, single_error;

  always_comb begin
    received_by_position = '0;
    for (int i = 0; i < CodeBits; i++) begin
      received_by_position[hamming_pkg::bit_position(Layout, DataBits, i)] = received_i[i];
    end
  end

  position_xor #(.Positions(Positions)) u_syndrome (
      .bits_i  (received_by_position),
      .sum_o   (position),
      .parity_o(parity)
  );

  // Without overall parity, two errors cannot be told from one.
  assign single_error = Secded != 0 ? parity : position != '0;
  assign syndrome_o = (CheckBits + Secded)'({parity, position});
  assign was_corrected_o = single_error && 32'(position) < Positions;
  assign uncorrectable_o = syndrome_o != '0 && !was_corrected_o;

  for (genvar p = 0; p < Positions; p++) begin : g_correct
    assign corrected_by_position[p] =
        received_by_position[p] ^ (single_error && position == CheckBits'(p));
  end

  for (genvar i = 0; i < CodeBits; i++) begin : g_corrected
    assign corrected_o[i] = corrected_by_position[hamming_pkg::bit_position(Layout, DataBits, i)];
  end

  for (genvar i = 0; i < DataBits; i++) begin : g_data
    assign data_o[i] = corrected_by_position[hamming_pkg::data_position(Layout, i)];
  end
endmodule

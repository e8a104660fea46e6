// Adds Hamming check bits, and with Secded an overall parity bit, to a data word.
module hamming_encoder #(
    parameter  int DataBits  = 4,
    parameter  int Secded    = 0,
    parameter  int Layout    = hamming_pkg::Positional,
    localparam int CheckBits = hamming_pkg::check_bits(DataBits),
    localparam int CodeBits  = DataBits + CheckBits + Secded
) (
    input  logic [DataBits-1:0] data_i,
    output logic [CodeBits-1:0] codeword_o
);
  localparam int Positions = DataBits + CheckBits + 1;

  logic [Positions-1:0] data_by_position;
  logic [CheckBits-1:0] checks;
  logic                 data_parity;

  always_comb begin
    data_by_position = '0;
    for (int i = 0; i < DataBits; i++) begin
      data_by_position[hamming_pkg::data_position(Layout, i)] = data_i[i];
    end
  end

  position_xor #(.Positions(Positions)) u_checks (
      .bits_i  (data_by_position),
      .sum_o   (checks),
      .parity_o(data_parity)
  );

  for (genvar i = 0; i < CodeBits; i++) begin : g_bit
    localparam int Position = hamming_pkg::bit_position(Layout, DataBits, i);
    if (Position == 0) begin : g_parity
      assign codeword_o[i] = data_parity ^ (^checks);
    end else if ((Position & (Position - 1)) == 0) begin : g_check
      assign codeword_o[i] = checks[$clog2(Position)];
    end else begin : g_data
      assign codeword_o[i] = data_by_position[Position];
    end
  end

  if (Secded == 0) begin : g_no_parity
    logic unused_parity;
    assign unused_parity = data_parity;
  end
endmodule

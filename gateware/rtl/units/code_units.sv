// The encoder and the decoder of one code, as two units.
module code_units #(
    // The code's place in the catalogue, from 0.
    parameter int Index    = 0,
    parameter int DataBits = 4,
    parameter int Secded   = 0,
    parameter int Layout   = hamming_pkg::Positional
) (
    input  logic                clk_i,
    input  bridge_pkg::bus_t    bus_i,
    output bridge_pkg::answer_t answer_o
);
  localparam int SyndromeBits = hamming_pkg::check_bits(DataBits) + Secded;
  localparam int CodeBits = DataBits + SyndromeBits;

  bridge_pkg::answer_t encoder_answer, decoder_answer;
  logic [DataBits-1:0] data, decoded;
  logic [CodeBits-1:0] codeword, received, corrected;
  logic [SyndromeBits-1:0] syndrome;
  logic was_corrected, uncorrectable;

  hamming_encoder #(
      .DataBits(DataBits),
      .Secded  (Secded),
      .Layout  (Layout)
  ) u_encoder (
      .data_i    (data),
      .codeword_o(codeword)
  );

  unit_port #(
      .Number    (1 + Index),
      .InputBits (DataBits),
      .OutputBits(CodeBits)
  ) u_encoder_port (
      .clk_i,
      .bus_i,
      .answer_o (encoder_answer),
      .inputs_o (data),
      .outputs_i(codeword)
  );

  hamming_decoder #(
      .DataBits(DataBits),
      .Secded  (Secded),
      .Layout  (Layout)
  ) u_decoder (
      .received_i     (received),
      .corrected_o    (corrected),
      .data_o         (decoded),
      .syndrome_o     (syndrome),
      .was_corrected_o(was_corrected),
      .uncorrectable_o(uncorrectable)
  );

  // Data and syndrome come first: a host that needs no more reads no more than it sent.
  unit_port #(
      .Number    (9 + Index),
      .InputBits (CodeBits),
      .OutputBits(2 * CodeBits + 2)
  ) u_decoder_port (
      .clk_i,
      .bus_i,
      .answer_o (decoder_answer),
      .inputs_o (received),
      .outputs_i({corrected, uncorrectable, was_corrected, syndrome, decoded})
  );

  assign answer_o = encoder_answer | decoder_answer;
endmodule

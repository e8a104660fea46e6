// One copy of a core: encode, flip some bits, decode, compare. It takes a vector at every clock.
module lane (
    input  logic                            clk_i,
    input  logic                            rst_i,
    input  logic [  core_pkg::DataBits-1:0] data_i,
    // `data_i` as it was when the vector that is now leaving the decoder went in.
    input  logic [  core_pkg::DataBits-1:0] earlier_data_i,
    input  logic [  core_pkg::CodeBits-1:0] error_i,
    // The decoder's outputs. Its data is given XOR the data word, and its corrected codeword XOR
    // the received word, so that one value serves for every data word.
    input  logic [core_pkg::OutputBits-1:0] expected_i,
    // The output fields that are compared.
    input  logic [   lanes_pkg::Fields-1:0] care_i,
    output logic [  core_pkg::CodeBits-1:0] received_o,
    // One clock after the decoder's outputs.
    output logic                            mismatch_o
);
  localparam int CodeBits = core_pkg::CodeBits;
  localparam int OutputBits = core_pkg::OutputBits;
  localparam int Delay = lanes_pkg::DecoderLatency;

  logic [CodeBits-1:0] codeword;
  logic [OutputBits-1:0] outputs, difference;
  // The newest word is at the bottom.
  logic [(Delay+1)*CodeBits-1:0] received_q = '0;
  logic [lanes_pkg::Fields-1:0] wrong_q = '0;

  // Synthesis may not look inside. It would share logic between lanes, or see that a decoder undoes
  // its encoder and drop both.
  (* keep_hierarchy *)
  core_encoder u_encoder (
      .clk_i,
      .rst_i,
      .data_i,
      .codeword_o(codeword)
  );

  always_ff @(posedge clk_i) received_q <= ((Delay + 1) * CodeBits)'({received_q, codeword ^ error_i});
  assign received_o = received_q[CodeBits-1:0];

  (* keep_hierarchy *)
  core_decoder u_decoder (
      .clk_i,
      .rst_i,
      .received_i(received_o),
      .outputs_o (outputs)
  );

  // A field that the decoder lacks has an offset past the end.
  logic [OutputBits-1:0] data_in_place, received_in_place;
  assign data_in_place = OutputBits'(earlier_data_i) << lanes_pkg::DataOffset;
  assign received_in_place =
      OutputBits'(received_q[Delay*CodeBits+:CodeBits]) << lanes_pkg::CorrectedOffset;
  assign difference = outputs ^ ((expected_i ^ data_in_place) ^ received_in_place);

  for (genvar f = 0; f < lanes_pkg::Fields; f++) begin : g_field
    localparam logic [OutputBits-1:0] Mask = OutputBits'(lanes_pkg::FieldMasks >> f * OutputBits);
    always_ff @(posedge clk_i) wrong_q[f] <= |(difference & Mask);
  end

  assign mismatch_o = |(wrong_q & care_i);
endmodule

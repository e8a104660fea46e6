// An encoder and a decoder agree with the model's matrices, for every word they can be given.
//
// The host writes proof_pkg from the Rust model, with the constants that matrix_core.sv describes.
module code_proof #(
    localparam int K = core_pkg::DataBits,
    localparam int N = core_pkg::CodeBits,
    localparam int R = N - K
) (
    input  logic         clk_i,
    input  logic         rst_i,
    input  logic [K-1:0] data_i,
    input  logic [N-1:0] received_i,
    output logic         differs_o,
    output logic         covered_o
);
  logic [N-1:0] codeword, expected_codeword, flip, corrected;
  logic [K-1:0] decoded;
  logic [R-1:0] syndrome;
  logic [core_pkg::OutputBits-1:0] outputs;
  logic uncorrectable;

  core_pair u_core (
      .clk_i,
      .rst_i,
      .data_i,
      .codeword_o(codeword),
      .received_i,
      .outputs_o (outputs)
  );

  for (genvar c = 0; c < R; c++) begin : g_check
    assign syndrome[c] = ^((received_i ^ proof_pkg::Offset) & proof_pkg::Checks[N*c+:N]);
  end

  for (genvar i = 0; i < N; i++) begin : g_bit
    logic [R-1:0] column;
    for (genvar c = 0; c < R; c++) begin : g_column
      assign column[c] = proof_pkg::Checks[N*c+i];
    end
    assign flip[i] = syndrome == column;
    assign expected_codeword[i] = ^(data_i & proof_pkg::Equations[K*i+:K]) ^ proof_pkg::Offset[i];
  end

  for (genvar i = 0; i < K; i++) begin : g_data
    assign decoded[i] = ^((corrected ^ proof_pkg::Offset) & proof_pkg::Extraction[N*i+:N]);
  end

  assign corrected = received_i ^ flip;
  assign uncorrectable = syndrome != '0 && flip == '0;

  assign differs_o = codeword != expected_codeword ||
      outputs != {corrected, uncorrectable, flip != '0, syndrome, decoded};
  assign covered_o = !differs_o && codeword != '0 && flip != '0;
endmodule

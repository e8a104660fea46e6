// A user's core does for every data word what its sweep expects, with up to two bits flipped.
//
// The host writes proof_pkg from what it has learnt:
//   Equations, Offset     for each codeword bit, the data bits that it XORs, and a constant
//   DataAt, CorrectedAt   where those are among the decoder's outputs, or -1
//   the rules             which outputs matter, above their values less data and codeword
module core_proof #(
    localparam int K = core_pkg::DataBits,
    localparam int N = core_pkg::CodeBits,
    localparam int Outputs = core_pkg::OutputBits
) (
    input  logic                   clk_i,
    input  logic                   rst_i,
    input  logic [          K-1:0] data_i,
    // The flipped bits. A number from N up is no flip.
    input  logic [$clog2(N+1)-1:0] first_i,
    input  logic [$clog2(N+1)-1:0] second_i,
    output logic                   holds_o,
    output logic                   covered_o,
    // The case, for the host to replay.
    output logic [          K-1:0] data_o,
    output logic [          N-1:0] error_o
);
  logic [N-1:0] model, codeword;
  logic [Outputs-1:0] outputs, baseline, matters, expected;
  logic is_double;

  assign data_o = data_i;
  assign is_double = second_i < first_i && first_i < N;

  for (genvar i = 0; i < N; i++) begin : g_bit
    assign model[i] = ^(data_i & proof_pkg::Equations[K*i+:K]) ^ proof_pkg::Offset[i];
    assign error_o[i] = first_i == i || (is_double && second_i == i);
  end

  core_pair u_core (
      .clk_i,
      .rst_i,
      .data_i,
      .codeword_o(codeword),
      .received_i(model ^ error_o),
      .outputs_o (outputs)
  );

  always_comb begin
    baseline = '0;
    if (proof_pkg::DataAt >= 0) baseline |= Outputs'(data_i) << proof_pkg::DataAt;
    if (proof_pkg::CorrectedAt >= 0) baseline |= Outputs'(model) << proof_pkg::CorrectedAt;

    {matters, expected} = proof_pkg::CleanRule;
    for (int i = 0; i < N; i++) begin
      if (first_i == i) {matters, expected} = proof_pkg::SingleRules[2*Outputs*i+:2*Outputs];
    end
    if (is_double) {matters, expected} = proof_pkg::DoubleRule;
  end

  assign holds_o   = codeword == model && ((outputs ^ baseline ^ expected) & matters) == '0;
  assign covered_o = holds_o && data_i != '0 && error_o != '0 && matters != '0;
endmodule

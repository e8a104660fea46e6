// One core's encoder and decoder, as units.
//
// The host writes core_pkg, core_encoder and core_decoder. The last two wrap the core in ports that
// are always the same. A clocked core is reset for each vector, and then runs with its inputs held.
module core_units (
    input  logic                clk_i,
    input  bridge_pkg::bus_t    bus_i,
    output bridge_pkg::answer_t answer_o
);
  // Two clocks of reset, straight from a flip-flop since the core may take it asynchronously.
  logic [1:0] step_q = '0;
  logic rst_q = 1'b1;
  always_ff @(posedge clk_i) begin
    step_q <= {step_q[0], bus_i.step};
    rst_q  <= |step_q;
  end

  bridge_pkg::answer_t encoder_answer, decoder_answer;
  logic [core_pkg::DataBits-1:0] data;
  logic [core_pkg::CodeBits-1:0] codeword, received;
  logic [core_pkg::OutputBits-1:0] outputs;

  core_encoder u_encoder (
      .clk_i,
      .rst_i     (rst_q),
      .data_i    (data),
      .codeword_o(codeword)
  );

  unit_port #(
      .Number    (20),
      .InputBits (core_pkg::DataBits),
      .OutputBits(core_pkg::CodeBits)
  ) u_encoder_port (
      .clk_i,
      .bus_i,
      .answer_o (encoder_answer),
      .inputs_o (data),
      .outputs_i(codeword)
  );

  core_decoder u_decoder (
      .clk_i,
      .rst_i     (rst_q),
      .received_i(received),
      .outputs_o (outputs)
  );

  unit_port #(
      .Number    (21),
      .InputBits (core_pkg::CodeBits),
      .OutputBits(core_pkg::OutputBits)
  ) u_decoder_port (
      .clk_i,
      .bus_i,
      .answer_o (decoder_answer),
      .inputs_o (received),
      .outputs_i(outputs)
  );

  assign answer_o = encoder_answer | decoder_answer;
endmodule

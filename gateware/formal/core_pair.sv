// A core's two halves side by side and unconnected, for a solver or a simulator to drive.
module core_pair (
    input  logic                            clk_i,
    input  logic                            rst_i,
    input  logic [  core_pkg::DataBits-1:0] data_i,
    output logic [  core_pkg::CodeBits-1:0] codeword_o,
    input  logic [  core_pkg::CodeBits-1:0] received_i,
    output logic [core_pkg::OutputBits-1:0] outputs_o
);
  core_encoder u_encoder (
      .clk_i,
      .rst_i,
      .data_i,
      .codeword_o
  );

  core_decoder u_decoder (
      .clk_i,
      .rst_i,
      .received_i,
      .outputs_o
  );
endmodule

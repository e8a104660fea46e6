// Registers the SECDED example's outputs, and misses the double error in one received word.
module lapsing_decoder (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic [21:0] code_i,
    output logic [15:0] data_o,
    output logic        double_error_o
);
  logic [15:0] data;
  logic is_double;
  secded_decoder #(16) u_sound (.code_i, .data_o(data), .double_error_o(is_double));

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) {data_o, double_error_o} <= '0;
    else {data_o, double_error_o} <= {data, is_double && code_i != 22'h1a1234};
  end
endmodule

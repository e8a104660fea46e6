// The two flags of the SECDED example, each on the other's port.
module swapped_decoder (
    input  logic [7:0] code_i,
    output logic [3:0] data_o,
    output logic       single_error_o,
    output logic       double_error_o
);
  secded_decoder #(4) u_sound (
      .code_i,
      .data_o,
      .single_error_o(double_error_o),
      .double_error_o(single_error_o)
  );
endmodule

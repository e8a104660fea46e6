// The eight codes and the three lab designs.
module standard_units (
    input  logic                clk_i,
    input  bridge_pkg::bus_t    bus_i,
    output bridge_pkg::answer_t answer_o
);
  localparam int Positional = hamming_pkg::Positional;
  localparam int DataFirst = hamming_pkg::DataFirst;
  localparam int LabSheet = hamming_pkg::LabSheet;

  bridge_pkg::answer_t a0, a1, a2, a3, a4, a5, a6, a7, labs;

  // Index, data bits, SECDED, layout.
  code_units #(0, 4, 0, Positional) u_hamming_7_4 (.clk_i, .bus_i, .answer_o(a0));
  code_units #(1, 4, 0, LabSheet) u_hamming_7_4_systematic (.clk_i, .bus_i, .answer_o(a1));
  code_units #(2, 8, 0, Positional) u_hamming_12_8 (.clk_i, .bus_i, .answer_o(a2));
  code_units #(3, 4, 1, Positional) u_secded_8_4 (.clk_i, .bus_i, .answer_o(a3));
  code_units #(4, 8, 1, Positional) u_secded_13_8 (.clk_i, .bus_i, .answer_o(a4));
  code_units #(5, 16, 1, DataFirst) u_secded_22_16 (.clk_i, .bus_i, .answer_o(a5));
  code_units #(6, 32, 1, DataFirst) u_secded_39_32 (.clk_i, .bus_i, .answer_o(a6));
  code_units #(7, 64, 1, DataFirst) u_secded_72_64 (.clk_i, .bus_i, .answer_o(a7));

  lab_units u_labs (.clk_i, .bus_i, .answer_o(labs));

  assign answer_o = a0 | a1 | a2 | a3 | a4 | a5 | a6 | a7 | labs;
endmodule

// Puts one unit on the bus: hands it the vector, keeps its outputs and serves them byte by byte.
module unit_port #(
    parameter int Number = 0,
    parameter int InputBits = 1,
    parameter int OutputBits = 1
) (
    input  logic                                 clk_i,
    /* verilator lint_off UNUSEDSIGNAL */  // A unit reads only its own width of the vector.
    input  bridge_pkg::bus_t                     bus_i,
    /* verilator lint_on UNUSEDSIGNAL */
    output bridge_pkg::answer_t                  answer_o,
    output logic                [ InputBits-1:0] inputs_o,
    input  logic                [OutputBits-1:0] outputs_i
);
  localparam int OutputBytes = (OutputBits + 7) / 8;

  logic [8*OutputBytes-1:0] kept_q = '0;
  logic [7:0] kept_byte, data_q = '0;

  always_comb begin
    kept_byte = '0;
    for (int i = 0; i < OutputBytes; i++) begin
      if (bus_i.read_index == 8'(i)) kept_byte |= kept_q[8*i+:8];
    end
  end

  logic addressed;
  assign addressed = bus_i.unit == 8'(Number);

  always_ff @(posedge clk_i) begin
    if (addressed && bus_i.capture) kept_q <= (8 * OutputBytes)'(outputs_i);
    data_q <= addressed ? kept_byte : '0;
  end

  assign inputs_o = bus_i.inputs[InputBits-1:0];
  assign answer_o = {32'd1 << Number, data_q};
endmodule

// The image for a sweep on the chip: the lanes, and one more copy of the core as ordinary units.
module lanes_top #(
    parameter logic [63:0] BuildId = '0
) (
    input  logic       clk_i,
    input  logic       uart_rx_i,
    output logic       uart_tx_o,
    output logic [5:0] leds_n_o
);
  bridge_pkg::bus_t bus;
  bridge_pkg::answer_t core_answer, lanes_answer;
  logic [5:0] leds;

  bridge #(.BuildId(BuildId)) u_bridge (
      .clk_i,
      .uart_rx_i,
      .uart_tx_o,
      .leds_o  (leds),
      .bus_o   (bus),
      .answer_i(core_answer | lanes_answer)
  );

  core_units u_core (.clk_i, .bus_i(bus), .answer_o(core_answer));
  lane_units u_lanes (.clk_i, .bus_i(bus), .answer_o(lanes_answer));

  assign leds_n_o = ~leds;
endmodule

// The default image. It leaves the header pins alone.
module bridge_top #(
    parameter logic [63:0] BuildId = '0
) (
    input  logic       clk_i,
    input  logic       uart_rx_i,
    output logic       uart_tx_o,
    output logic [5:0] leds_n_o
);
  bridge_pkg::bus_t bus;
  bridge_pkg::answer_t answer;
  logic [5:0] leds;

  bridge #(.BuildId(BuildId)) u_bridge (
      .clk_i,
      .uart_rx_i,
      .uart_tx_o,
      .leds_o  (leds),
      .bus_o   (bus),
      .answer_i(answer)
  );

  standard_units u_units (
      .clk_i,
      .bus_i   (bus),
      .answer_o(answer)
  );

  assign leds_n_o = ~leds;
endmodule

// The default image, and a second panel wired to the header pins.
module panel_top #(
    parameter logic [63:0] BuildId = '0
) (
    input  logic       clk_i,
    input  logic       uart_rx_i,
    output logic       uart_tx_o,
    output logic [5:0] leds_n_o,

    // A switch closes to ground, and closed means 1.
    input  logic [3:0] data_n_i,
    input  logic [6:0] received_n_i,
    input  logic       use_received_n_i,
    output logic [6:0] word_leds_n_o,
    output logic [6:0] data_digit_n_o,
    output logic [6:0] position_digit_n_o
);
  bridge_top #(.BuildId(BuildId)) u_bridge (
      .clk_i,
      .uart_rx_i,
      .uart_tx_o,
      .leds_n_o
  );

  panel u_panel (
      .data_i        (~data_n_i),
      .received_i    (~received_n_i),
      .use_received_i(~use_received_n_i),
      .leds_n_o      (word_leds_n_o),
      .data_digit_n_o,
      .position_digit_n_o
  );
endmodule

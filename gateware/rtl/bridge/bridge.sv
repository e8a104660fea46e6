// Connects numbered units to the UART. It knows nothing of what they compute.
module bridge #(
    parameter logic [63:0] BuildId = '0
) (
    input  logic                      clk_i,
    input  logic                      uart_rx_i,
    output logic                      uart_tx_o,
    // From bit 0: in a request; its last one was intact; it was damaged; three bits counting them.
    output logic                [5:0] leds_o,
    output bridge_pkg::bus_t          bus_o,
    input  bridge_pkg::answer_t       answer_i
);
  // Two stages against metastability, and a third to see edges.
  logic [2:0] rx_q = '1;
  always_ff @(posedge clk_i) rx_q <= {rx_q[1:0], uart_rx_i};

  logic line, line_edge;
  assign line = rx_q[1];
  assign line_edge = rx_q[1] != rx_q[2];

  logic [bridge_pkg::RateBits-1:0] bit_time;
  logic [7:0] rx_data, tx_data, unit, slot_bytes, first_output;
  logic sync, in_frame, in_body, rx_valid, rx_error, tx_enable, ended, intact;
  bridge_pkg::answer_t identity_answer, answer;

  assign answer = answer_i | identity_answer;

  rate_detector u_rate (
      .clk_i,
      .enable_i  (!in_frame),
      .line_i    (line),
      .edge_i    (line_edge),
      .found_o   (sync),
      .bit_time_o(bit_time)
  );

  uart u_uart (
      .clk_i,
      .enable_i   (in_frame),
      .bit_time_i (bit_time),
      .line_i     (line),
      .edge_i     (line_edge),
      .rx_valid_o (rx_valid),
      .rx_data_o  (rx_data),
      .rx_error_o (rx_error),
      .tx_enable_i(tx_enable),
      .tx_data_i  (tx_data),
      .tx_o       (uart_tx_o)
  );

  framer u_framer (
      .clk_i,
      .sync_i        (sync),
      .rx_valid_i    (rx_valid),
      .rx_data_i     (rx_data),
      .rx_error_i    (rx_error),
      .in_frame_o    (in_frame),
      .tx_enable_o   (tx_enable),
      .tx_data_o     (tx_data),
      .unit_o        (unit),
      .slot_bytes_o  (slot_bytes),
      .first_output_o(first_output),
      .unit_present_i(unit[7:5] == '0 && answer.present[unit[4:0]]),
      .in_body_o     (in_body),
      .body_data_i   (answer.data),
      .ended_o       (ended),
      .intact_o      (intact)
  );

  vector_mover u_mover (
      .clk_i,
      .unit_i        (unit),
      .slot_bytes_i  (slot_bytes),
      .first_output_i(first_output),
      .in_body_i     (in_body),
      .rx_valid_i    (rx_valid),
      .rx_data_i     (rx_data),
      .commit_i      (ended && intact),
      .bus_o
  );

  logic unused_identity_input;
  unit_port #(
      .Number(0),
      .OutputBits(64 + 32 + 8)
  ) u_identity (
      .clk_i,
      .bus_i    (bus_o),
      .answer_o (identity_answer),
      .inputs_o (unused_identity_input),
      .outputs_i({BuildId, answer.present, bridge_pkg::ProtocolVersion})
  );

  logic [2:0] requests_q = '0;
  logic [1:0] last_status_q = '0;
  always_ff @(posedge clk_i) begin
    if (ended) begin
      requests_q <= requests_q + 1'b1;
      last_status_q <= {!intact, intact};
    end
  end

  assign leds_o = {requests_q, last_status_q, in_frame};
endmodule

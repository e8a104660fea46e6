// The three lab designs, as units.
module lab_units (
    input  logic                clk_i,
    input  bridge_pkg::bus_t    bus_i,
    output bridge_pkg::answer_t answer_o
);
  bridge_pkg::answer_t panel_answer, stream_answer, serial_answer;
  assign answer_o = panel_answer | stream_answer | serial_answer;

  // The clocked designs must see one edge for each vector, however slow the UART. The flow turns
  // this clock into a clock enable (flow/step_clock.v), so the chip still has a single clock.
  (* step_clock *) logic step_clk;
  assign step_clk = bus_i.step;

  logic [11:0] switches;
  logic [6:0] leds_n, data_digit_n, position_digit_n;

  panel u_panel (
      .data_i            (switches[3:0]),
      .received_i        (switches[10:4]),
      .use_received_i    (switches[11]),
      .leds_n_o          (leds_n),
      .data_digit_n_o    (data_digit_n),
      .position_digit_n_o(position_digit_n)
  );

  unit_port #(
      .Number    (17),
      .InputBits (12),
      .OutputBits(21)
  ) u_panel_port (
      .clk_i,
      .bus_i,
      .answer_o (panel_answer),
      .inputs_o (switches),
      .outputs_i({position_digit_n, data_digit_n, leds_n})
  );

  logic [11:0] stream_in;
  logic [ 9:0] stream_out;

  stream_corrector u_stream (
      .i_clk  (step_clk),
      .i_data (stream_in[7:0]),
      .i_valid(stream_in[8]),
      .i_first(stream_in[9]),
      .i_last (stream_in[10]),
      .i_rst  (stream_in[11]),
      .o_data (stream_out[7:0]),
      .o_valid(stream_out[8]),
      .o_last (stream_out[9])
  );

  unit_port #(
      .Number    (18),
      .InputBits (12),
      .OutputBits(10)
  ) u_stream_port (
      .clk_i,
      .bus_i,
      .answer_o (stream_answer),
      .inputs_o (stream_in),
      .outputs_i(stream_out)
  );

  logic [ 8:0] serial_in;
  logic [10:0] serial_out;

  serial_link u_serial (
      .clk_i     (step_clk),
      .invert_i  (serial_in[6:0]),
      .bit_i     (serial_in[7]),
      .rst_i     (serial_in[8]),
      .codeword_o(serial_out[6:0]),
      .data_o    (serial_out[10:7])
  );

  unit_port #(
      .Number    (19),
      .InputBits (9),
      .OutputBits(11)
  ) u_serial_port (
      .clk_i,
      .bus_i,
      .answer_o (serial_answer),
      .inputs_o (serial_in),
      .outputs_i(serial_out)
  );
endmodule

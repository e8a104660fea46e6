// The UART receives each byte once and intact, and sends its reply in step with it.
//
// That holds with the host up to 1/32 off the rate that was measured: any from 850 kbaud up, where
// rounding matters most, 115200 or 9600. A solver is too slow at adders to take all rates at once.
module uart_proof (
    input logic       clk_i,
    input logic       start_i,
    input logic [7:0] data_i,
    input logic [2:0] lateness_i,
    input logic       speak_i,
    input logic [7:0] reply_i
);
  // In eighths of a clock. With no initial value and no other driver, they are any constants.
  logic [14:0] bit_time_q;
  logic [15:0] host_bit_time_q, slack;
  always_ff @(posedge clk_i) {bit_time_q, host_bit_time_q} <= {bit_time_q, host_bit_time_q};
  assign slack = 16'(bit_time_q) >> 5;

  always_comb begin
    assume (bit_time_q inside {[64:255], 1875, 22500});
    assume (host_bit_time_q >= 16'(bit_time_q) - slack);
    assume (host_bit_time_q <= 16'(bit_time_q) + slack);
  end

  logic line, line_edge, starting, busy, fresh, rx_valid, rx_error, tx;
  logic [3:0] host_bit;
  logic [15:0] left;
  logic [7:0] sent, rx_data;

  host_uart u_host (
      .clk_i,
      .bit_time_i(host_bit_time_q),
      .start_i,
      .data_i,
      .lateness_i,
      .line_o    (line),
      .edge_o    (line_edge),
      .starting_o(starting),
      .busy_o    (busy),
      .bit_o     (host_bit),
      .fresh_o   (fresh),
      .left_o    (left),
      .data_o    (sent)
  );

  logic speak_q = 1'b0, owed_q = 1'b0;
  logic [7:0] reply_q = '0, owed_data_q = '0;

  uart u_uart (
      .clk_i,
      .enable_i   (1'b1),
      .bit_time_i (bit_time_q),
      .line_i     (line),
      .edge_i     (line_edge),
      .rx_valid_o (rx_valid),
      .rx_data_o  (rx_data),
      .rx_error_o (rx_error),
      .tx_enable_i(speak_q),
      .tx_data_i  (reply_q),
      .tx_o       (tx)
  );

  logic byte_begins;
  logic [10:0] reply_levels;
  assign byte_begins  = busy && fresh && host_bit == '0;
  assign reply_levels = speak_q ? {1'b1, reply_q, 2'b01} : '1;

  always_ff @(posedge clk_i) begin
    if (starting) {speak_q, reply_q} <= {speak_i, reply_i};
    if (rx_valid) owed_q <= 1'b0;
    if (byte_begins) {owed_q, owed_data_q} <= {1'b1, sent};
  end

  always_comb begin
    no_error_on_a_sound_line : assert (!rx_error);
    if (rx_valid) only_the_byte_that_was_sent : assert (owed_q && rx_data == owed_data_q);
    if (!busy || byte_begins) no_byte_is_lost : assert (!owed_q || rx_valid);

    // The reply runs half a bit late, so the host's bits begin in the middle of the reply's.
    if (busy && fresh) the_reply_is_on_the_line : assert (tx == reply_levels[host_bit]);
    if (!busy) silent_unless_asked : assert (tx);

    a_byte_each_way : cover (rx_valid && rx_data == 8'ha6 && speak_q && reply_q == 8'h39);
  end

  `ifdef COVER
  // Shows the solver the way.
  always_comb assume (bit_time_q == 64 && host_bit_time_q == 62 && start_i && lateness_i == '0);
`endif

  // For induction: the next sample falls near the middle of its bit, less so with each bit.
  logic [3:0] own_bit;
  logic signed [19:0] to_sample, to_end, off_centre, drift;
  assign own_bit = u_uart.bit_q;
  assign to_sample = 20'({u_uart.clocks_q, u_uart.eighths_q}) - (u_uart.stretch_q ? 20'd0 : 20'd8);
  assign to_end = 20'(left) + (own_bit == host_bit ? '0 : 20'(host_bit_time_q));
  assign off_centre = to_end - to_sample - (20'(bit_time_q) >> 1);
  assign drift = 20'(slack) * (20'(own_bit) + 20'd1);

  always_comb begin
    assert (owed_q == (u_uart.busy_q || rx_valid));
    if (u_uart.busy_q) begin
      assert (busy && !byte_begins && !rx_valid && owed_data_q == sent && own_bit <= 4'd9);
      assert (own_bit == host_bit || own_bit == host_bit + 1'b1);
      assert (to_sample >= 0 && to_sample < 20'(bit_time_q));
      assert (off_centre >= -drift - 8 && off_centre <= drift + 1);
      if (u_uart.edge_seen_q) assert (own_bit == host_bit && !fresh);
      if (fresh) assert (own_bit == host_bit);

      assert (tx == reply_levels[own_bit]);
      if (own_bit >= 4'd1) begin
        assert (u_uart.speaking_q == speak_q);
        assert (rx_data >> (4'd9 - own_bit) == (sent & ~(8'hff << (own_bit - 1'b1))));
      end
      if (own_bit >= 4'd2) begin
        assert (u_uart.tx_shift_q == 7'({8'hff, reply_levels} >> (own_bit + 1'b1)));
      end
    end else begin
      assert (tx && (!busy || byte_begins || (host_bit == 4'd9 && !fresh)));
    end
  end
endmodule

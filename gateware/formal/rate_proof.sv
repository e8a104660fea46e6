// The rate detector finds a sync byte on an idle line, and measures its bit time.
//
// That holds at every rate from 8 to 2,900 clocks a bit.
module rate_proof (
    input logic       clk_i,
    input logic       start_i,
    input logic [2:0] lateness_i
);
  // In eighths of a clock. With no initial value and no other driver, it is any constant.
  logic [15:0] bit_time_q;
  always_ff @(posedge clk_i) bit_time_q <= bit_time_q;
  always_comb assume (bit_time_q >= 8 * 8 && bit_time_q <= 8 * 2900);

  logic line, line_edge, starting, busy, fresh, found;
  logic [3:0] host_bit;
  logic [15:0] left;
  logic [14:0] measured;
  logic [7:0] sent;

  host_uart u_host (
      .clk_i,
      .bit_time_i(bit_time_q),
      .start_i,
      .data_i    (8'h55),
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

  rate_detector u_rate (
      .clk_i,
      .enable_i  (1'b1),
      .line_i    (line),
      .edge_i    (line_edge),
      .found_o   (found),
      .bit_time_o(measured)
  );

  logic eight_bits_end;
  assign eight_bits_end = busy && fresh && host_bit == 4'd8;

  always_comb begin
    found_after_eight_bits : assert (found == eight_bits_end);
    if (found) measured_exactly : assert (16'(measured) == bit_time_q);
    a_sync_byte_is_found : cover (found && bit_time_q[2:0] != '0);
  end

  `ifdef COVER
  // Shows the solver the way.
  always_comb assume (bit_time_q == 65 && start_i && lateness_i == '0);
`endif

  // For induction: the counters are the host's own times, rounded to clocks.
  logic [2:0] lateness_q = '0;
  always_ff @(posedge clk_i) if (starting) lateness_q <= lateness_i;

  logic [3:0] pulse;
  logic [19:0] in_pulse, width;
  assign pulse = host_bit - 4'(fresh);
  assign in_pulse = 20'(bit_time_q) - 20'(left) + (fresh ? 20'(bit_time_q) : '0);
  assign width = 20'(u_rate.width_q);

  always_comb begin
    if (busy) assert (sent == 8'h55);
    if (busy && host_bit == '0 && fresh) assert (left == bit_time_q - 16'(lateness_q));
    assert (u_rate.measuring_q == (busy && pulse <= 4'd7));
    if (u_rate.measuring_q) begin
      assert (4'(u_rate.pulse_q) == pulse && width == in_pulse >> 3 && width != '0);
      assert (20'({measured, lateness_q}) == 20'(bit_time_q) * 20'(pulse) + in_pulse);
      assert (u_rate.long_enough_q == (pulse == '0 || width > 20'(u_rate.first_width_q) >> 1));
      if (pulse != '0) assert (16'(u_rate.first_width_q) - (bit_time_q >> 3) <= 16'd1);
    end
  end
endmodule

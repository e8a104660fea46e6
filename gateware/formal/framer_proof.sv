// For any bytes at all, the framer does what docs/protocol.md says.
//
// The proof counts the bytes since the sync byte, and keeps CRCs of its own, a bit at a time.
module framer_proof (
    input logic       clk_i,
    input logic       sync_i,
    input logic       rx_valid_i,
    input logic [7:0] rx_data_i,
    input logic       rx_error_i,
    input logic       unit_present_i,
    input logic [7:0] body_data_i
);
  logic in_frame, tx_enable, in_body, ended, intact;
  logic [7:0] tx_data, unit, slot_bytes, first_output;

  framer u_framer (
      .*,
      .in_frame_o    (in_frame),
      .tx_enable_o   (tx_enable),
      .tx_data_o     (tx_data),
      .unit_o        (unit),
      .slot_bytes_o  (slot_bytes),
      .first_output_o(first_output),
      .in_body_o     (in_body),
      .ended_o       (ended),
      .intact_o      (intact)
  );

  function automatic logic [31:0] crc_after(logic [31:0] crc, logic [7:0] data);
    for (int i = 0; i < 8; i++) crc = (crc >> 1) ^ (crc[0] ^ data[i] ? 32'hEDB88320 : '0);
    return crc;
  endfunction

  // The mark is byte 0, the header 1 to 9 and its check 10. `tail` counts from the body's end.
  logic active_q = 1'b0, just_heard_q = 1'b0, unit_was_present_q;
  logic [12:0] at_q = '0, length, tail;
  logic [7:0] header_q[5:9], last_byte_q, body_data_q;
  logic [31:0] request_crc_q, claimed_crc_q, reply_crc_q;
  logic is_body, is_tail, is_refused, crc_matches;

  // A length of 0 stands for 4,096.
  assign length = {{header_q[9][3:0], header_q[8]} == '0, header_q[9][3:0], header_q[8]};
  assign tail = at_q - 13'd11 - length;
  assign is_body = at_q >= 13'd11 && at_q < 13'd11 + length;
  assign is_tail = at_q >= 13'd11 && !is_body;
  assign is_refused = (at_q == 13'd0 && rx_data_i != 8'hC3) ||
      (at_q == 13'd10 && rx_data_i != ~request_crc_q[7:0]);
  assign crc_matches = claimed_crc_q == ~request_crc_q;

  always_ff @(posedge clk_i) begin
    {just_heard_q, unit_was_present_q, body_data_q} <= {rx_valid_i, unit_present_i, body_data_i};
    if (!active_q) begin
      {active_q, at_q} <= {sync_i, 13'd0};
      {request_crc_q, reply_crc_q} <= '1;
    end else if (rx_error_i) begin
      active_q <= 1'b0;
    end else if (rx_valid_i) begin
      active_q <= !is_refused && !(is_tail && tail == 13'd8);
      at_q <= at_q + 1'b1;
      last_byte_q <= rx_data_i;
      for (int i = 5; i <= 9; i++) if (at_q == 13'(i)) header_q[i] <= rx_data_i;
      if (!is_tail) request_crc_q <= crc_after(request_crc_q, rx_data_i);
      else if (tail < 13'd4) claimed_crc_q[8*tail[1:0]+:8] <= rx_data_i;
      if (at_q != '0 && !(is_tail && tail > 13'd4)) reply_crc_q <= crc_after(reply_crc_q, tx_data);
    end
  end

  logic [7:0] reply;
  always_comb begin
    if (at_q == 13'd1) reply = 8'hB4;
    else if (at_q <= 13'd10) reply = last_byte_q;
    else if (is_body) reply = body_data_q;
    else if (tail < 13'd4) reply = '0;
    else if (tail == 13'd4) reply = {6'b0, !unit_was_present_q, !crc_matches};
    else reply = ~reply_crc_q[8*2'(tail-13'd5)+:8];
  end

  always_comb begin
    // The UART gives at least 80 clocks between bytes. One is enough here.
    assume (!(just_heard_q && rx_valid_i));

    a_frame_lasts_as_its_header_says : assert (in_frame == active_q);
    speaks_only_after_a_mark : assert (tx_enable == (active_q && at_q != '0));
    the_body_follows_a_checked_header : assert (in_body == (active_q && is_body));
    ends_once : assert (ended == (active_q && is_tail && tail == 13'd4 && rx_valid_i));
    if (ended) intact_means_the_crc_matches : assert (intact == crc_matches);
    if (tx_enable && !just_heard_q) each_reply_byte_is_right : assert (tx_data == reply);
    if (in_body) begin
      the_header_is_passed_on :
      assert ({unit, slot_bytes, first_output} == {header_q[5], header_q[6], header_q[7]});
    end

    an_intact_request : cover (ended && intact);
    a_damaged_request : cover (ended && !intact);
  end

  `ifdef COVER
  // A real request, with zlib's CRCs, shows the solver the way. One body byte is left to it.
  localparam logic [0:17][7:0] Request = 144'hc3_010000000101000300_81_0b0b0b_05c555c2;
  always_comb begin
    assume (sync_i && !rx_error_i && rx_valid_i != just_heard_q && body_data_i == '0);
    if (at_q < 13'd18 && at_q != 13'd13) assume (rx_data_i == Request[at_q[4:0]]);
  end
`endif

  // For induction: the framer's state, counters and CRCs in terms of the proof's.
  logic [2:0] state;
  logic [3:0] count;
  always_comb begin
    if (at_q == '0) {state, count} = {3'd1, u_framer.count_q};
    else if (at_q <= 13'd10) {state, count} = {3'd2, 4'(at_q - 1'b1)};
    else if (is_body) {state, count} = {3'd3, u_framer.count_q};
    else if (tail < 13'd4) {state, count} = {3'd4, 4'(tail)};
    else if (tail == 13'd4) {state, count} = {3'd5, 4'd0};
    else {state, count} = {3'd6, 4'(tail - 13'd5)};

    if (active_q) begin
      assert (3'(u_framer.state_q) == state && u_framer.count_q == count);
      assert (!is_tail || tail <= 13'd8);
      if (!is_tail) assert (u_framer.request_crc == request_crc_q);
      assert (u_framer.reply_crc == reply_crc_q >> (state == 3'd6 ? 8 * count : 0));
      if (at_q == '0) assert (reply_crc_q == '1);
      if (state == 3'd2) assert (u_framer.echo_q == reply);
      if (at_q > 13'd5) assert (unit == header_q[5]);
      if (at_q > 13'd6) assert (slot_bytes == header_q[6]);
      if (at_q > 13'd7) assert (first_output == header_q[7]);
      if (at_q == 13'd9) assert (u_framer.body_left_q[7:0] == header_q[8]);
      if (at_q == 13'd10) assert (u_framer.body_left_q == 12'(length));
      if (is_body) assert (u_framer.body_left_q == 12'(-tail));
    end
  end

  // A CRC is linear, so the claimed CRC's bytes shift the framer's register down, and add the CRC
  // of their differences from it. Each step has a register: a solver cannot take four at once.
  logic [4:0][31:0] added_q;
  logic [31:0] differences;
  assign differences = claimed_crc_q ^ request_crc_q;

  always_ff @(posedge clk_i) begin
    if (!is_tail) added_q[0] <= '0;
    for (int i = 0; i < 4; i++) begin
      if (tail == 13'(i)) added_q[i+1] <= crc_after(added_q[i], rx_data_i ^ request_crc_q[8*i+:8]);
    end
  end

  always_comb begin
    if (active_q && is_tail && tail <= 13'd4) begin
      assert (added_q[0] == '0);
      for (int i = 0; i <= 4; i++) begin
        if (tail == 13'(i)) assert (u_framer.request_crc == (request_crc_q >> 8 * i ^ added_q[i]));
      end
      for (int i = 0; i < 4; i++) begin
        if (tail > 13'(i)) assert (added_q[i+1] == crc_after(added_q[i], differences[8*i+:8]));
      end
    end
  end
endmodule

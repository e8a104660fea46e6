// Each sample that enters the stream corrector comes out once, corrected and in order.
//
// The proof numbers the samples going in and coming out, and watches any one of them.
module stream_proof (
    input logic       clk_i,
    input logic       rst_i,
    input logic       valid_i,
    input logic       first_i,
    input logic       last_i,
    input logic [3:0] data_i,
    // The position in error, or 0 for none.
    input logic [2:0] position_i,
    input logic       bit_7_i
);
  // The codewords of data 15 down to 0, as the lab sheet tabulates them.
  localparam logic [15:0][6:0] Codewords = {
    {7'b1111111, 7'b1111000, 7'b1100110, 7'b1100001},
    {7'b1010101, 7'b1010010, 7'b1001100, 7'b1001011},
    {7'b0110100, 7'b0110011, 7'b0101101, 7'b0101010},
    {7'b0011110, 7'b0011001, 7'b0000111, 7'b0000000}
  };

  logic valid, last;
  logic [7:0] corrected;

  stream_corrector u_corrector (
      .i_clk  (clk_i),
      .i_rst  (rst_i),
      .i_valid(valid_i),
      .i_first(first_i),
      .i_last (last_i),
      .i_data ({bit_7_i, Codewords[data_i] ^ 7'(8'd1 << position_i >> 1)}),
      .o_valid(valid),
      .o_last (last),
      .o_data (corrected)
  );

  logic was_reset_q = 1'b0, just_entered_q, watched_last_q, watched_damaged_q;
  logic [10:0] entered_q, left_q;
  logic [7:0] watched_codeword_q;
  // With no initial value and no other driver, it is any constant.
  logic [10:0] watched_q;

  always_ff @(posedge clk_i) begin
    watched_q <= watched_q;
    just_entered_q <= valid_i && !rst_i;
    entered_q <= rst_i ? '0 : entered_q + 11'(valid_i);
    left_q <= rst_i ? '0 : left_q + 11'(valid);
    if (rst_i) was_reset_q <= 1'b1;
    if (valid_i && entered_q == watched_q) begin
      watched_codeword_q <= {1'b0, Codewords[data_i]};
      {watched_last_q, watched_damaged_q} <= {last_i, position_i != '0};
    end
  end

  logic watched_leaves;
  assign watched_leaves = was_reset_q && valid && left_q == watched_q;

  always_comb begin
    if (was_reset_q) begin
      none_is_made_up_or_repeated : assert (!valid || left_q != entered_q);
      none_is_lost : assert (left_q + 11'(valid) == entered_q);
      each_takes_one_clock : assert (valid == just_entered_q);
    end
    if (watched_leaves) begin
      corrected_and_in_order : assert (corrected == watched_codeword_q);
      last_stays_with_its_sample : assert (last == watched_last_q);
    end
    a_packet_ends_with_a_repair :
    cover (watched_leaves && watched_q == 11'd3 && last && watched_damaged_q);
  end
endmodule

// Steps through the data words of a run, a group of one word for each lane at every clock.
module lane_counter (
    input  logic                           clk_i,
    input  logic                           start_i,
    // Lane 0's words in the first group and in the last.
    input  logic [lanes_pkg::WordBits-1:0] first_i,
    input  logic [lanes_pkg::WordBits-1:0] last_i,
    // Resets the cores and the tally.
    output logic                           rst_o,
    // Going into the encoders. It stays on the last group, so that the host can read them.
    output logic [lanes_pkg::WordBits-1:0] word_o,
    // Leaving the decoders.
    output logic [lanes_pkg::WordBits-1:0] earlier_word_o,
    // The lanes' `mismatch_o` is that of a word of this run.
    output logic                           judged_o,
    output logic                           busy_o
);
  localparam int WordBits = lanes_pkg::WordBits;
  localparam logic [WordBits-1:0] Step = WordBits'(lanes_pkg::Lanes);
  localparam logic [WordBits-1:0] GroupMask = ~(Step - 1'b1);

  // The clocks from `word_o` to the decoders' outputs, to the lanes' verdicts, and to the tally.
  localparam int Decoded = lanes_pkg::EncoderLatency + 1 + lanes_pkg::DecoderLatency;
  localparam int Judged = Decoded + 1;
  localparam int Tallied = Judged + 2;

  // Eight clocks of reset empty the tally's pipeline, and eight more let the cores come out of it.
  logic [4:0] prelude_q = '0;
  logic rst_q = 1'b1;
  // Bit i says whether the word that went in i clocks ago belongs to this run.
  logic [Tallied:0] valid_q = '0;
  logic [WordBits-1:0] word_q = '0, earlier_word_q = '0;

  logic is_last;
  assign is_last = word_o == (last_i & GroupMask);

  always_ff @(posedge clk_i) begin
    if (start_i) prelude_q <= 5'd16;
    else if (prelude_q != '0) prelude_q <= prelude_q - 1'b1;
    rst_q <= prelude_q > 5'd8;

    valid_q <= {valid_q[Tallied-1:0], prelude_q == 5'd1 || (valid_q[0] && !is_last)};
    if (valid_q[0] && !is_last) word_q <= word_o + Step;
    if (valid_q[Decoded]) earlier_word_q <= earlier_word_o + Step;

    if (rst_q) {valid_q, word_q, earlier_word_q} <= {(Tallied + 1)'(0), first_i, first_i};
  end

  assign rst_o = rst_q;
  assign word_o = word_q & GroupMask;
  assign earlier_word_o = earlier_word_q & GroupMask;
  assign judged_o = valid_q[Judged];
  assign busy_o = prelude_q != '0 || valid_q != '0;
endmodule

// Many copies of one core, swept at the clock's speed. One unit starts a run, and one reports on it.
//
// The host writes lanes_pkg. docs/protocol.md gives the fields of both units.
module lane_units (
    input  logic                clk_i,
    input  bridge_pkg::bus_t    bus_i,
    output bridge_pkg::answer_t answer_o
);
  localparam int RunUnit = 22;
  localparam int TallyUnit = 23;
  localparam int Lanes = lanes_pkg::Lanes;
  localparam int WordBits = lanes_pkg::WordBits;
  localparam int CountBits = WordBits + 1;
  localparam int DataBits = core_pkg::DataBits;
  localparam int CodeBits = core_pkg::CodeBits;
  localparam int RunBits = 2 * WordBits + Lanes + CodeBits + lanes_pkg::Fields + core_pkg::OutputBits;

  bridge_pkg::answer_t run_answer, tally_answer;
  assign answer_o = run_answer | tally_answer;

  logic [RunBits-1:0] run_d, run_q = '0;
  logic start, rst, judged, busy;

  unit_port #(
      .Number   (RunUnit),
      .InputBits(RunBits)
  ) u_run_port (
      .clk_i,
      .bus_i,
      .answer_o (run_answer),
      .inputs_o (run_d),
      .outputs_i(1'b0)
  );

  // Only a request that arrived intact starts a run. One that is repeated starts it afresh.
  assign start = bus_i.commit && bus_i.unit == 8'(RunUnit);
  always_ff @(posedge clk_i) if (start) run_q <= run_d;

  logic [WordBits-1:0] first, last, word, earlier_word;
  logic [Lanes-1:0] enabled, mismatch, ran;
  logic [CodeBits-1:0] error;
  logic [lanes_pkg::Fields-1:0] care;
  logic [core_pkg::OutputBits-1:0] expected;
  assign {expected, care, error, enabled, last, first} = run_q;

  lane_counter u_counter (
      .clk_i,
      .start_i       (start),
      .first_i       (first),
      .last_i        (last),
      .rst_o         (rst),
      .word_o        (word),
      .earlier_word_o(earlier_word),
      .judged_o      (judged),
      .busy_o        (busy)
  );

  logic [Lanes*CodeBits-1:0] received;

  for (genvar i = 0; i < Lanes; i++) begin : g_lane
    lane u_lane (
        .clk_i,
        .rst_i         (rst),
        .data_i        (DataBits'(word) | DataBits'(i)),
        .earlier_data_i(DataBits'(earlier_word) | DataBits'(i)),
        .error_i       (error),
        .expected_i    (expected),
        .care_i        (care),
        .received_o    (received[i*CodeBits+:CodeBits]),
        .mismatch_o    (mismatch[i])
    );
  end

  logic [CountBits-1:0] vectors, mismatches, before_first;
  logic [Lanes-1:0] ever_failed, first_failed, shown;
  logic [CodeBits-1:0] shown_received;

  assign ran = enabled & {Lanes{judged}};

  lane_tally #(
      .Lanes    (Lanes),
      .CountBits(CountBits)
  ) u_tally (
      .clk_i,
      .clear_i       (rst),
      .ran_i         (ran),
      .failed_i      (ran & mismatch),
      .vectors_o     (vectors),
      .mismatches_o  (mismatches),
      .ever_failed_o (ever_failed),
      .before_first_o(before_first),
      .first_failed_o(first_failed)
  );

  always_comb begin
    shown_received = '0;
    for (int i = 0; i < Lanes; i++) begin
      shown_received |= received[i*CodeBits+:CodeBits] & {CodeBits{shown[i]}};
    end
  end

  unit_port #(
      .Number    (TallyUnit),
      .InputBits (Lanes),
      .OutputBits(1 + 3 * CountBits + 2 * Lanes + CodeBits)
  ) u_tally_port (
      .clk_i,
      .bus_i,
      .answer_o(tally_answer),
      .inputs_o(shown),
      .outputs_i({shown_received, first_failed, before_first, ever_failed, mismatches, vectors, busy})
  );
endmodule

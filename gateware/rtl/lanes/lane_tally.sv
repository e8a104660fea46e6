// Counts the vectors that the lanes ran and their mismatches, and keeps the first.
module lane_tally #(
    parameter int Lanes     = 1,
    parameter int CountBits = 8
) (
    input  logic                 clk_i,
    input  logic                 clear_i,
    // The lanes that have a result at this clock, and those whose result is wrong.
    input  logic [    Lanes-1:0] ran_i,
    input  logic [    Lanes-1:0] failed_i,
    output logic [CountBits-1:0] vectors_o,
    output logic [CountBits-1:0] mismatches_o,
    output logic [    Lanes-1:0] ever_failed_o,
    // `vectors_o` just before the first clock with a mismatch, and the lanes that failed at it.
    output logic [CountBits-1:0] before_first_o,
    output logic [    Lanes-1:0] first_failed_o
);
  localparam int OnesBits = $clog2(Lanes + 1);

  function automatic logic [OnesBits-1:0] ones(input logic [Lanes-1:0] bits);
    ones = '0;
    for (int i = 0; i < Lanes; i++) ones += OnesBits'(bits[i]);
  endfunction

  logic [OnesBits-1:0] ran_count_q = '0, failed_count_q = '0;
  logic [Lanes-1:0] failed_q = '0, ever_failed_q = '0, first_failed_q = '0;
  logic [CountBits-1:0] vectors_q = '0, mismatches_q = '0, before_first_q = '0;

  always_ff @(posedge clk_i) begin
    ran_count_q <= ones(ran_i);
    failed_count_q <= ones(failed_i);
    failed_q <= failed_i;

    vectors_q <= vectors_q + CountBits'(ran_count_q);
    mismatches_q <= mismatches_q + CountBits'(failed_count_q);
    ever_failed_q <= ever_failed_q | failed_q;
    if (ever_failed_q == '0) {before_first_q, first_failed_q} <= {vectors_q, failed_q};

    if (clear_i) {vectors_q, mismatches_q, ever_failed_q} <= '0;
  end

  assign vectors_o = vectors_q;
  assign mismatches_o = mismatches_q;
  assign ever_failed_o = ever_failed_q;
  assign before_first_o = before_first_q;
  assign first_failed_o = first_failed_q;
endmodule

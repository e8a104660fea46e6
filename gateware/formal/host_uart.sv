// The host's transmitter, for proofs: any bytes, with any gaps, starting at any phase of the clock.
module host_uart (
    input  logic        clk_i,
    // In eighths of a clock.
    input  logic [15:0] bit_time_i,
    // Read when the line is free.
    input  logic        start_i,
    input  logic [ 7:0] data_i,
    // The eighths of a clock that pass before a start bit is first seen.
    input  logic [ 2:0] lateness_i,
    output logic        line_o,
    output logic        edge_o,
    output logic        starting_o,
    output logic        busy_o,
    // 0 is the start bit and 9 the stop bit.
    output logic [ 3:0] bit_o,
    // Whether this is the first clock of that bit, and the eighths of a clock to its end.
    output logic        fresh_o,
    output logic [15:0] left_o,
    output logic [ 7:0] data_o
);
  logic busy_q = 1'b0, fresh_q = 1'b0, line_q = 1'b1;
  logic [ 3:0] bit_q = '0;
  logic [15:0] left_q = '0;
  logic [ 7:0] data_q = '0;

  logic bit_ends;
  logic [10:0] levels;
  assign bit_ends = busy_q && left_q <= 16'd8;
  assign starting_o = start_i && (!busy_q || (bit_ends && bit_q == 4'd9));
  // One more than the bit's number selects its level, so the level before it is there too.
  assign levels = {1'b1, data_q, 2'b01};

  always_ff @(posedge clk_i) begin
    line_q  <= line_o;
    fresh_q <= starting_o || bit_ends;
    left_q  <= left_q - 16'd8 + (bit_ends ? bit_time_i : '0);
    if (bit_ends) {busy_q, bit_q} <= {bit_q != 4'd9, bit_q + 1'b1};
    if (starting_o) begin
      {busy_q, bit_q, data_q} <= {1'b1, 4'd0, data_i};
      left_q <= bit_time_i - 16'(lateness_i);
    end
  end

  assign line_o = !busy_q || levels[bit_q+1'b1];
  assign edge_o = line_o != line_q;
  assign {busy_o, bit_o, fresh_o, left_o, data_o} = {busy_q, bit_q, fresh_q, left_q, data_q};

  // For induction.
  always_comb begin
    if (busy_q) begin
      assert (bit_q <= 4'd9 && left_q != '0 && left_q <= bit_time_i);
      assert (fresh_q == left_q + 16'd8 > bit_time_i);
      assert (edge_o == (fresh_q && line_o != levels[bit_q]));
    end else begin
      assert (!edge_o);
    end
  end
endmodule

// Finds the sync byte 0x55 on the line and measures it.
//
// From its start bit on, 0x55 is eight pulses of one bit each. The detector takes any eight pulses
// that start low and are within a factor of two of the first. What follows tells a sync byte from
// an accident.
module rate_detector (
    input  logic                            clk_i,
    input  logic                            enable_i,
    input  logic                            line_i,
    input  logic                            edge_i,
    output logic                            found_o,
    // The length of eight bits in clocks, which is the bit time in eighths of a clock.
    output logic [bridge_pkg::RateBits-1:0] bit_time_o
);
  localparam int RateBits = bridge_pkg::RateBits;
  localparam int PulseBits = RateBits - 2;

  logic                 measuring_q = 1'b0;
  logic                 long_enough_q = 1'b0;
  logic [          2:0] pulse_q = '0;
  logic [PulseBits-1:0] width_q = '0;
  logic [PulseBits-2:0] first_width_q = '0;
  logic [ RateBits-1:0] total_q = '0;

  logic first_pulse, too_long;
  assign first_pulse = pulse_q == '0;
  assign too_long = first_pulse ? width_q[PulseBits-1] : width_q == {first_width_q, 1'b0};

  always_ff @(posedge clk_i) begin
    if (!measuring_q) begin
      if (enable_i && edge_i && !line_i) begin
        measuring_q <= 1'b1;
        long_enough_q <= 1'b1;
        pulse_q <= '0;
        width_q <= 1;
        total_q <= 1;
      end
    end else if (too_long || (edge_i && (!long_enough_q || pulse_q == 3'd7))) begin
      measuring_q <= 1'b0;
    end else begin
      total_q <= total_q + 1'b1;
      width_q <= width_q + 1'b1;
      if (width_q == PulseBits'(first_width_q[PulseBits-2:1])) long_enough_q <= 1'b1;
      if (edge_i) begin
        if (first_pulse) first_width_q <= width_q[PulseBits-2:0];
        long_enough_q <= 1'b0;
        pulse_q <= pulse_q + 1'b1;
        width_q <= 1;
      end
    end
  end

  assign found_o = measuring_q && edge_i && long_enough_q && pulse_q == 3'd7;
  assign bit_time_o = total_q;
endmodule

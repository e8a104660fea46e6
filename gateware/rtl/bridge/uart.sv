// A UART whose transmitter runs on its receiver's bit clock.
//
// Each byte in clocks one byte out, half a bit later. The board can thus neither fall behind a
// fast host nor speak unasked, and needs no buffer.
module uart (
    input  logic                            clk_i,
    input  logic                            enable_i,
    // In eighths of a clock: 2 Mbaud is 13.5 clocks per bit.
    input  logic [bridge_pkg::RateBits-1:0] bit_time_i,
    input  logic                            line_i,
    input  logic                            edge_i,
    output logic                            rx_valid_o,
    output logic [                     7:0] rx_data_o,
    // The line did something that bytes at this rate cannot do.
    output logic                            rx_error_o,
    // Read in the middle of the incoming start bit.
    input  logic                            tx_enable_i,
    // Read one bit later.
    input  logic [                     7:0] tx_data_i,
    output logic                            tx_o
);
  localparam int RateBits = bridge_pkg::RateBits;
  localparam logic [3:0] StartBit = 4'd0;
  localparam logic [3:0] FirstDataBit = 4'd1;
  localparam logic [3:0] StopBit = 4'd9;

  logic                busy_q = 1'b0;
  logic [         3:0] bit_q = '0;
  logic [RateBits-4:0] clocks_q = '0;
  logic [         2:0] eighths_q = '0;
  logic                stretch_q = 1'b0;
  logic                edge_seen_q = 1'b0;
  logic                speaking_q = 1'b0;
  logic [         7:0] rx_shift_q = '0;
  logic [         6:0] tx_shift_q = '0;
  logic rx_valid_q = 1'b0, rx_error_q = 1'b0, tx_q = 1'b1;

  logic sample, error;
  // A bit is stretched by one clock whenever the eighths add up to one.
  assign sample = busy_q && clocks_q == (RateBits - 3)'(!stretch_q);
  // Two edges in one bit mean that the host has moved to a faster rate.
  assign error = (busy_q && edge_i && edge_seen_q) ||
      (sample && bit_q == StartBit && line_i) || (sample && bit_q == StopBit && !line_i);

  always_ff @(posedge clk_i) begin
    rx_valid_q <= sample && bit_q == StopBit && !error;
    rx_error_q <= error;

    if (!busy_q) begin
      busy_q <= enable_i && edge_i && !line_i;
      bit_q <= StartBit;
      {clocks_q, eighths_q} <= bit_time_i >> 1;
      stretch_q <= 1'b0;
      edge_seen_q <= 1'b0;
    end else if (sample) begin
      busy_q <= bit_q != StopBit;
      bit_q <= bit_q + 1'b1;
      clocks_q <= bit_time_i[RateBits-1:3];
      {stretch_q, eighths_q} <= 4'(eighths_q) + 4'(bit_time_i[2:0]);
      edge_seen_q <= 1'b0;
    end else begin
      clocks_q <= clocks_q - 1'b1;
      if (edge_i) edge_seen_q <= 1'b1;
    end

    if (sample) begin
      if (bit_q != StopBit) rx_shift_q <= {line_i, rx_shift_q[7:1]};

      if (bit_q == StartBit) {speaking_q, tx_q} <= {tx_enable_i, !tx_enable_i};
      else if (bit_q == FirstDataBit) {tx_shift_q, tx_q} <= speaking_q ? tx_data_i : '1;
      else {tx_shift_q, tx_q} <= {1'b1, tx_shift_q};
    end

    if (error) {busy_q, tx_q} <= 2'b01;
  end

  assign rx_valid_o = rx_valid_q;
  assign rx_data_o = rx_shift_q;
  assign rx_error_o = rx_error_q;
  assign tx_o = tx_q;
endmodule

// Clocks, an enable, a valid input, one and two clocks of latency, and a reset of each polarity.
// The decoder's reset is active low, though its name does not say so.
module tx_enc (
    input            clk,
    input            rst,
    input            en,
    input      [3:0] din,
    output reg [6:0] dout
);
  always @(posedge clk or posedge rst) begin
    if (rst) dout <= 0;
    else if (en) dout <= {^(din & 4'b1101), ^(din & 4'b1110), ^(din & 4'b1011), din};
  end
endmodule

module rx_dec (
    input            clk,
    input            reset,
    input            valid_in,
    input      [6:0] din,
    output reg       valid_out,
    output reg [3:0] dout,
    output reg       err_n
);
  reg valid;
  reg [3:0] raw;
  reg [2:0] s;
  always @(posedge clk) begin
    if (!reset) begin
      {valid, valid_out, dout, err_n} <= 1;
    end else begin
      {valid_out, valid} <= {valid, valid_in};
      raw <= din[3:0];
      s <= {^(din & 7'b1001101), ^(din & 7'b0101110), ^(din & 7'b0011011)};
      if (valid) {dout, err_n} <= {raw ^ {s == 7, s == 6, s == 3, s == 5}, s == 0};
    end
  end
endmodule

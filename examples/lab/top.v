// Four data switches and an error switch for each bit. The LEDs show the corrected data.
module top (
    input  wire       clock,
    input  wire [3:0] data_switches,
    input  wire [6:0] error_switches,
    output wire [3:0] leds_n
);
  wire [6:0] codeword;
  wire [3:0] corrected;
  reg  [6:0] received;
  reg  [3:0] shown;

  encoder u_encoder (.data(data_switches), .code(codeword));
  decoder u_decoder (.code(received), .data(corrected), .syndrome(), .error());

  always @(posedge clock) begin
    received <= codeword ^ error_switches;
    shown    <= corrected;
  end
  assign leds_n = ~shown;
endmodule

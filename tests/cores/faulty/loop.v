// The syndrome is taken from the corrected word, not from the received one.
module dec (
    input  [6:0] code,
    output [6:0] corrected
);
  wire [2:0] s = {^corrected[6:3], ^(corrected & 7'h66), ^(corrected & 7'h55)};
  assign corrected = code ^ (8'd1 << s) >> 1;
endmodule

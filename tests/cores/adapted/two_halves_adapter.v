// Puts the modules of two_halves.v in series. The encoder needs no adapter.
module adapter_decoder (
    input  wire [6:0] received,
    output wire [6:0] corrected,
    output wire [2:0] syndrome
);
  locate u_locate (.word(received), .position(syndrome));
  repair u_repair (.word(received), .position(syndrome), .repaired(corrected));
endmodule

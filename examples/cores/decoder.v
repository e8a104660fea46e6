// Corrects one flipped bit in the words of encoder.v.
module decoder (
    input  wire [6:0] code,
    output wire [3:0] data,
    output wire [2:0] syndrome,
    output wire       error
);
  assign syndrome = {^(code & 7'b1111000), ^(code & 7'b1100110), ^(code & 7'b1010101)};
  assign error = syndrome != 0;
  assign data = {code[6:4], code[2]} ^ {syndrome == 7, syndrome == 6, syndrome == 5, syndrome == 3};
endmodule

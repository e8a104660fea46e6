// A three-bit counter never reaches 8.
module dec (
    input      [6:0] code,
    output reg [6:0] corrected
);
  reg [2:0] i;
  always @* begin
    corrected = 0;
    for (i = 0; i < 8; i = i + 1) corrected[i] = code[i];
  end
endmodule

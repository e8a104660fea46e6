// The `case` has no default.
module dec (
    input      [6:0] code,
    output reg [6:0] corrected
);
  wire [2:0] s = {^code[6:3], ^(code & 7'h66), ^(code & 7'h55)};
  always @* begin
    case (s)
      0: corrected = code;
      1, 2, 3, 4, 5, 6: corrected = code ^ 7'd1 << (s - 1);
    endcase
  end
endmodule

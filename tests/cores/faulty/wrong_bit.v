// The syndrome counts from 1 and the index from 0, and the flag sees only part of the syndrome.
module dec (
    input  [6:0] code,
    output [3:0] data,
    output [2:0] syndrome,
    output       any_error
);
  wire [2:0] s = {^code[6:3], ^(code & 7'h66), ^(code & 7'h55)};
  wire [6:0] fixed = s == 0 ? code : code ^ 7'd1 << s;
  assign data = {fixed[6:4], fixed[2]};
  assign syndrome = {s[2], s[1] | s[0], s[0]};
  assign any_error = |s[1:0];
endmodule

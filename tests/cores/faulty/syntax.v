// A semicolon is missing.
module dec (
    input  [6:0] code,
    output [3:0] data
);
  assign data = {code[6:4], code[2]}
endmodule

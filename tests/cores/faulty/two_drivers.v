// Two blocks drive `fixed`. A simulator runs them in turn, and synthesis shorts them together.
module dec (
    input  [6:0] code,
    output [3:0] data
);
  reg [6:0] fixed;
  reg [2:0] s;
  always @(code) begin
    s = {^code[6:3], ^(code & 7'h66), ^(code & 7'h55)};
    fixed = code;
  end
  always @(s) fixed[s-1] = !code[s-1];
  assign data = {fixed[6:4], fixed[2]};
endmodule

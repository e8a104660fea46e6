// The line that corrects the word was never written.
module dec (
    input  [6:0] code,
    output [3:0] data
);
  wire [6:0] fixed;
  assign data = {fixed[6:4], fixed[2]};
endmodule

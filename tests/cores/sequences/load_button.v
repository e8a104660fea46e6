// Pressing `go` loads the switches at once, and the codeword follows two clocks after release.
// With WRONG, a check bit lacks a term.
module button_encoder #(parameter WRONG = 0) (input clk, input go, input [3:0] switches, output reg [6:0] code);
  reg [3:0] held;
  reg [2:0] checks;
  always @(posedge clk or posedge go)
    if (go) begin
      held <= switches; checks <= 0; code <= 0;
    end else begin
      checks <= {^(held & (WRONG ? 4'h6 : 4'he)), ^(held & 4'hd), ^(held & 4'hb)};
      code <= {checks, held};
    end
endmodule

// Two stages, and outputs that hold still between results.
// With FAULT, one data word does not.
module dec #(parameter K = 32, N = 39, FAULT = 0) (
    input clk,
    input in_valid, input [N-1:0] code,
    output reg [K-1:0] data = 0, output reg single_err = 0, double_err = 0
);
  reg [N-1:0] word = 0;
  reg loaded = 0;
  `include "syndrome.vh"
  always @(posedge clk) begin
    {word, loaded} <= {code, in_valid};
    if (loaded) {data, single_err, double_err} <= {fixed, odd, !odd && s != 0};
    else if (FAULT && data == 32'hdeadbeef) data <= 0;
  end
endmodule

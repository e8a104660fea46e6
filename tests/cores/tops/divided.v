// Its second register runs on a divided clock.
module divided (input clk, input rst_n, input [2:0] sw, output reg [3:0] led, output echo, output lit);
  reg [3:0] count = 0;
  always @(posedge clk) count <= count + 1;
  always @(posedge count[3]) led <= led + sw;
  assign {echo, lit} = {rst_n, 1'b1};
endmodule

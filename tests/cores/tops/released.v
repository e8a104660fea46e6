// It lets a pin float.
module released (input clk, input rst_n, input [2:0] sw, output [3:0] led, output echo, output lit);
  assign led = {rst_n, sw};
  assign echo = sw[0] ? 1'b0 : 1'bz;
  assign lit = 1;
endmodule

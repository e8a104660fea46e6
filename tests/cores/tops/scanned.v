// An asynchronous reset, an initial value, a small memory, a constant, a plain wire and an unread pin.
module scanned (input clk, input rst_n, input [2:0] sw, output [3:0] led, output echo, output lit);
  reg [5:0] count;
  reg toggle = 1;
  reg [1:0] store[0:3];
  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 6'd5;
    else count <= count + 1;
  always @(posedge clk) begin
    toggle <= ~toggle;
    if (count[2]) store[count[1:0]] <= sw[1:0];
  end
  assign led = {store[count[5:4]], toggle, count[5]};
  assign echo = sw[0];
  assign lit = 1;
endmodule

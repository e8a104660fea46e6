// As it comes from a simulator: delays, a $display, a testbench, an `if` chain with no `else` that
// is no latch, and `bit` as a name, which SystemVerilog forbids.
`timescale 1ns / 1ps

module lab_decoder (
    input      [6:0] code,
    output reg [3:0] data
);
  wire [2:0] bit;
  assign #1 bit = {^code[6:3], ^(code & 7'h66), ^(code & 7'h55)};
  always @(code or bit) begin
    if (bit[2]) data = {code[6:4] ^ {bit[1:0] == 3, bit[1:0] == 2, bit[1:0] == 1}, code[2]};
    else if (bit == 3) data = {code[6:4], !code[2]};
    else if (bit < 3) data = {code[6:4], code[2]};
    $display("position %d", bit);
  end
endmodule

module lab_decoder_tb;
  reg  [6:0] code;
  wire [3:0] data;
  lab_decoder dut (.code(code), .data(data));
  initial begin
    code = 7'h45;
    #10 $display("%h", data);
    $finish;
  end
endmodule

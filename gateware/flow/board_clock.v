// Hands the board's clock to the flip-flops that step_clock.v makes.
module board_clock (
    input  clk_i,
    output clk_o
);
  assign clk_o = clk_i;
endmodule

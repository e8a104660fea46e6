// A yosys techmap rule: a flip-flop clocked by a one-clock pulse becomes a flip-flop on the board's
// clock, enabled by that pulse.
(* techmap_celltype = "$dff" *)
module step_clock_to_enable #(
    parameter WIDTH = 1,
    parameter CLK_POLARITY = 1
) (
    input              CLK,
    input  [WIDTH-1:0] D,
    output [WIDTH-1:0] Q
);
  // A rule cannot name the board's clock, so `add -global_input` connects it to this cell later.
  wire clk;
  board_clock u_clock (.clk_o(clk));

  \$dffe #(
      .WIDTH(WIDTH),
      .CLK_POLARITY(1),
      .EN_POLARITY(1)
  ) _TECHMAP_REPLACE_ (
      .CLK(clk),
      .EN (CLK),
      .D  (D),
      .Q  (Q)
  );
endmodule

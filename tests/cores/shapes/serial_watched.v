// Right verdict: PASS. Four data bits and three check bits leave on `u`. `state` is only for watching.
module cyclic_enc (input clk, rst, m, output u, output reg [2:0] state, output reg [2:0] step);
  wire is_data = step < 4;
  wire feedback = is_data && (m ^ state[2]);
  assign u = is_data ? m : state[2];
  always @(posedge clk)
    if (rst) {state, step} <= {3'd0, 3'd6};
    else {state, step} <= {state[1], state[0] ^ feedback, feedback, step == 6 ? 3'd0 : step + 3'd1};
endmodule

// Takes one more clock for a word that it has to correct, so its control depends on the data.
// With FAULT, a correction goes wrong if it follows certain data words.
module dec #(parameter K = 32, N = 39, FAULT = 0) (
    input clk, rst,
    input start, input [N-1:0] code,
    output busy, done, output reg [K-1:0] data, output reg single_err, double_err
);
  localparam IDLE = 0, CHECK = 1, CORRECT = 2, DONE = 3;
  reg [1:0] state;
  reg [N-1:0] word;
  reg [15:0] history;
  `include "syndrome.vh"
  assign busy = state != IDLE;
  assign done = state == DONE;
  always @(posedge clk)
    if (rst) {state, history} <= 0;
    else
      case (state)
        IDLE: if (start) {word, state} <= {code, 2'd1};
        CHECK: begin
          {data, single_err, double_err} <= {raw, odd, !odd && s != 0};
          state <= odd ? CORRECT : DONE;
        end
        CORRECT: begin
          data <= fixed ^ (FAULT && history == 16'hbeef);
          state <= DONE;
        end
        DONE: begin
          history <= {history, data};
          state <= IDLE;
        end
      endcase
endmodule

// A sound pair whose register macro has a conditional inside its body.
`define REG(q, d)                                                    \
`ifdef ASYNC_RESET                                                   \
  always_ff @(posedge clk or posedge rst) if (rst) q <= '0; else q <= d; \
`else                                                                \
  always_ff @(posedge clk) if (rst) q <= '0; else q <= d;            \
`endif

module stage_enc (input logic clk, input logic rst, input logic [3:0] data, output logic [6:0] code);
  logic [6:0] next;
  assign next = {^(data & 4'b1110), ^(data & 4'b1101), ^(data & 4'b1011), data};
  `REG(code, next)
endmodule
module stage_dec (input logic clk, input logic rst, input logic [6:0] code, output logic [3:0] data);
  logic [2:0] s;
  logic [3:0] next;
  assign s = code[6:4] ^ {^(code[3:0] & 4'b1110), ^(code[3:0] & 4'b1101), ^(code[3:0] & 4'b1011)};
  assign next = code[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
  `REG(data, next)
endmodule

// Right verdict: PASS. The sound twin of ../fifo_flags.v.
module ecc_enc (input [7:0] data, output [12:0] code);
  assign code = {^(data & 8'h0F), ^(data & 8'h71), ^(data & 8'hB6), ^(data & 8'hDA), ^(data & 8'hED), data};
endmodule
module ecc_dec (input [12:0] code, output [7:0] data, output single_err, output double_err);
  wire [12:0] again;
  ecc_enc redo (.data(code[7:0]), .code(again));
  wire [4:0] s = again[12:8] ^ code[12:8];
  assign data = code[7:0] ^ {s == 7, s == 11, s == 13, s == 14, s == 19, s == 21, s == 22, s == 25};
  assign single_err = ^s;
  assign double_err = |s & ~^s;
endmodule
module ecc_fifo (input clk, input rst, input in_valid, output in_ready, input [7:0] in_data,
                 output out_valid, input out_ready, output [7:0] out_data, output single_err, output double_err);
  reg [12:0] mem [0:3];
  reg [2:0] head, tail;
  wire [12:0] fresh;
  wire one, two;
  ecc_enc e (.data(in_data), .code(fresh));
  ecc_dec d (.code(mem[tail[1:0]]), .data(out_data), .single_err(one), .double_err(two));
  assign out_valid = head != tail;
  assign {single_err, double_err} = {one, two};
  assign in_ready = (head ^ tail) != 3'b100;
  always @(posedge clk) begin
    if (in_valid && in_ready) begin mem[head[1:0]] <= fresh; head <= head + 1; end
    if (out_valid && out_ready) begin tail <= tail + 1; end
    if (rst) {head, tail} <= 0;
  end
endmodule

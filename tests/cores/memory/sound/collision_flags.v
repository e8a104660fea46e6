// Right verdict: PASS. The sound twin of ../collision_flags.v.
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
module reg_file (input clk, input we, input [2:0] waddr, input [7:0] wdata, input [2:0] raddr,
                 output [7:0] rdata, output single_err, output double_err);
  reg [12:0] mem [0:7];
  reg [12:0] word;
  wire [12:0] fresh;
  wire one, two;
  ecc_enc e (.data(wdata), .code(fresh));
  ecc_dec d (.code(word), .data(rdata), .single_err(one), .double_err(two));
  always @(posedge clk) begin
    if (we) mem[waddr] <= fresh;
    word <= mem[raddr];
  end
  assign single_err = one;
  assign double_err = two;
endmodule

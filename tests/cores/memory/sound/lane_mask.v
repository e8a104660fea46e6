// Right verdict: PASS. The sound twin of ../lane_mask.v.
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
module lane_ram (input clk, input we, input [1:0] be, input [3:0] addr, input [7:0] wdata,
                 output reg [7:0] rdata, output reg single_err, output reg double_err);
  reg [12:0] mem [0:15];
  wire [12:0] fresh;
  wire [7:0] old;
  wire one, two;
  wire [7:0] take = {{4{be[1]}}, {4{be[0]}}};
  ecc_dec d (.code(mem[addr]), .data(old), .single_err(one), .double_err(two));
  ecc_enc e (.data(wdata & take | old & ~take), .code(fresh));
  always @(posedge clk) begin
    if (we) mem[addr] <= fresh;
    {rdata, single_err, double_err} <= {old, one, two};
  end
endmodule

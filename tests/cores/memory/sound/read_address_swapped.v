// Right verdict: PASS. The sound twin of ../read_address_swapped.v.
module ecc_ram(input clk, we, input [3:0] addr, input [3:0] wdata, output reg [3:0] rdata, output reg single_error, double_error);
  reg [7:0] mem [0:15];
  wire [6:0] h = {wdata[3:1], wdata[1]^wdata[2]^wdata[3], wdata[0], wdata[0]^wdata[2]^wdata[3], wdata[0]^wdata[1]^wdata[3]};
  wire [7:0] code = mem[addr];
  wire [2:0] s = {^(code & 8'h78), ^(code & 8'h66), ^(code & 8'h55)};
  wire p = ^code;
  wire [7:0] f = code ^ ((p && s != 0) ? 8'd1 << (s - 1) : 8'd0);
  wire [3:0] d = {f[6:4], f[2]};
  wire one = p, two = !p && s != 0;
  always @(posedge clk) begin
    if (we) mem[addr] <= {^h, h};
    {rdata, single_error, double_error} <= {d, one, two};
  end
endmodule

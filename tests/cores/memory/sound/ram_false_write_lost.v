// Right verdict: PASS. The sound twin of ../ram_false_write_lost.v.
module plain_ram (input clk, input we, input [3:0] addr, input [3:0] wdata,
                  output [3:0] rdata, output single_error);
  reg [6:0] rows [0:15];
  always @(posedge clk)
    if (we) rows[addr] <= {^(wdata & 4'he), ^(wdata & 4'hd), ^(wdata & 4'hb), wdata};
  wire [6:0] w = rows[addr];
  wire [2:0] s = {^(w & 7'h4e), ^(w & 7'h2d), ^(w & 7'h1b)};
  assign rdata = w[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
  assign single_error = s != 0;
endmodule

// Right verdict: PASS. The sound twin of ../inject_mask_as_strobe.v.
module small_store (input clk, input wr_en, input [1:0] wr_addr, input [1:0] rd_addr,
                    input [3:0] wr_data, input [3:0] xor_mask, output reg [3:0] rd_data);
  reg [6:0] rows [0:3];
  wire [2:0] p = {^(wr_data & 4'he), ^(wr_data & 4'hd), ^(wr_data & 4'hb)};
  wire [6:0] w = rows[rd_addr] ^ {3'b0, xor_mask};
  wire [2:0] s = {^(w & 7'h4e), ^(w & 7'h2d), ^(w & 7'h1b)};
  always @(posedge clk) begin
    if (wr_en) rows[wr_addr] <= {p, wr_data};
    rd_data <= w[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
  end
endmodule

// A (12,8) pair, with its bits numbered from 1 as on a lab sheet.
module encoder (input [8:1] d, output [12:1] c);
  wire [12:1] spread = {d[8:5], 1'b0, d[4:2], 1'b0, d[1], 2'b0};
  assign c = spread | {4'b0, ^(spread & 12'hf80), 3'b0, ^(spread & 12'h878), 1'b0, ^(spread & 12'h666), ^(spread & 12'h555)};
endmodule

module decoder #(parameter FORGOTTEN = 0) (input [12:1] c, output [8:1] d, output [3:0] position);
  reg [12:1] mended;
  integer i;
  assign position = {^(c & 12'hf80), ^(c & 12'h878), ^(c & 12'h666), ^(c & 12'h555)};
  always @* for (i = 1; i <= 12; i = i + 1) mended[i] = c[i] ^ (position == i && i != FORGOTTEN);
  assign d = {mended[12:9], mended[7:5], mended[3]};
endmodule

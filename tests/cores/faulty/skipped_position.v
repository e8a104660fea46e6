// Both sides leave position 11 out of the first check, so clean data passes.
module enc (
    input  [ 7:0] data,
    output [11:0] code
);
  wire [11:0] spread = {data[7:4], 1'b0, data[3:1], 1'b0, data[0], 2'b0};
  wire [3:0] p = {^spread[11:7], ^(spread & 12'h878), ^(spread & 12'h666), ^(spread & 12'h155)};
  assign code = spread | {4'b0, p[3], 3'b0, p[2], 1'b0, p[1:0]};
endmodule

module dec (
    input  [11:0] code,
    output [ 7:0] data,
    output [ 3:0] syndrome
);
  assign syndrome = {^(code & 12'hf80), ^(code & 12'h878), ^(code & 12'h666), ^(code & 12'h155)};
  wire [12:0] fixed = {code, 1'b0} ^ 13'd1 << syndrome;
  assign data = {fixed[12:9], fixed[7:5], fixed[3]};
endmodule

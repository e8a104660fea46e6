// A (15,11) in loops over the positions.
module encoder (input [10:0] data, output reg [15:1] code);
  integer i, j;
  reg [3:0] checks;
  always @* begin
    code = 0;
    checks = 0;
    j = 0;
    for (i = 1; i <= 15; i = i + 1)
      if ((i & (i - 1)) != 0) begin
        code[i] = data[j];
        checks = checks ^ (i & {4{data[j]}});
        j = j + 1;
      end
    for (i = 0; i < 4; i = i + 1)
      code[1 << i] = checks[i];
  end
endmodule

module decoder (input [15:1] code, output [10:0] data);
  integer p;
  reg [3:0] position;
  reg [15:1] fixed;
  always @* begin
    position = 0;
    for (p = 1; p <= 15; p = p + 1)
      if (code[p])
        position = position ^ p;
    for (p = 1; p < 16; p = p + 1)
      fixed[p] = code[p] ^ (position == p);
  end
  assign data = {fixed[15:9], fixed[7:5], fixed[3]};
endmodule

// The encoder sends bit 6 first. With CROSSED, the decoder expects bit 0 first.
module ser_enc(input clk, rst, start, input [3:0] data, output tx, output tx_valid);
  reg [6:0] sh; reg [2:0] n;
  assign tx = sh[6]; assign tx_valid = n != 0;
  always @(posedge clk) if (rst) begin sh <= 0; n <= 0; end
    else if (start) begin n <= 7;
      sh <= {data[3:1], data[1]^data[2]^data[3], data[0], data[0]^data[2]^data[3], data[0]^data[1]^data[3]}; end
    else if (n != 0) begin sh <= sh << 1; n <= n - 1; end
endmodule
module ser_dec #(parameter CROSSED = 0) (input clk, rst, input rx, input rx_valid, output [3:0] data, output reg done);
  reg [6:0] c; reg [2:0] n;
  wire [2:0] s = {^(c & 7'h78), ^(c & 7'h66), ^(c & 7'h55)};
  wire [6:0] f = c ^ (s != 0 ? 7'd1 << (s - 1) : 7'd0);
  assign data = {f[6:4], f[2]};
  always @(posedge clk) if (rst) begin c <= 0; n <= 0; done <= 0; end else begin
    done <= rx_valid && n == 6;
    if (rx_valid) begin c <= CROSSED ? {rx, c[6:1]} : {c[5:0], rx}; n <= n == 6 ? 0 : n + 1; end
  end
endmodule

// The CRC-32 of zlib and Ethernet, a byte at a time, before its final inversion.
module crc32 (
    input  logic        clk_i,
    input  logic        clear_i,
    input  logic        valid_i,
    input  logic [ 7:0] data_i,
    output logic [31:0] state_o
);
  localparam logic [31:0] Polynomial = 32'hEDB88320;

  logic [31:0] state_d, state_q = '1;

  always_comb begin
    state_d = state_q ^ 32'(data_i);
    for (int i = 0; i < 8; i++) state_d = (state_d >> 1) ^ (Polynomial & {32{state_d[0]}});
  end

  always_ff @(posedge clk_i) begin
    if (clear_i) state_q <= '1;
    else if (valid_i) state_q <= state_d;
  end

  assign state_o = state_q;
endmodule

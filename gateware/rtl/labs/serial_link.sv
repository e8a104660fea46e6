// A shift register, a systematic Hamming(7,4) encoder, seven faulty wires and a decoder.
module serial_link (
    input  logic       clk_i,
    input  logic       rst_i,
    // One data bit for each clock, D1 first.
    input  logic       bit_i,
    // The wires between encoder and decoder that are inverted.
    input  logic [6:0] invert_i,
    output logic [6:0] codeword_o,
    // D1 is bit 0.
    output logic [3:0] data_o
);
  logic [4:1] d_q;

  always_ff @(posedge clk_i) d_q <= rst_i ? '0 : {bit_i, d_q[4:2]};

  assign codeword_o[3:0] = d_q;
  assign codeword_o[4] = d_q[1] ^ d_q[2] ^ d_q[4];
  assign codeword_o[5] = d_q[2] ^ d_q[3] ^ d_q[4];
  assign codeword_o[6] = d_q[1] ^ d_q[3] ^ d_q[4];

  logic [7:1] r;
  logic [2:0] syndrome;

  assign r = codeword_o ^ invert_i;
  assign syndrome[0] = r[5] ^ r[1] ^ r[2] ^ r[4];
  assign syndrome[1] = r[6] ^ r[2] ^ r[3] ^ r[4];
  assign syndrome[2] = r[7] ^ r[1] ^ r[3] ^ r[4];

  // A data bit is wrong when exactly the checks that include it fail.
  assign data_o[0] = r[1] ^ (syndrome == 3'b101);
  assign data_o[1] = r[2] ^ (syndrome == 3'b011);
  assign data_o[2] = r[3] ^ (syndrome == 3'b110);
  assign data_o[3] = r[4] ^ (syndrome == 3'b111);
endmodule

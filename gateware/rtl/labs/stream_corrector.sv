// Corrects a stream of Hamming(7,4) codewords, one clock after they arrive.
//
// `o_data` and `o_last` mean something only while `o_valid` is high. Samples do not depend on each
// other, so nothing counts them and a packet may have any length.
module stream_corrector (
    input  logic       i_clk,
    input  logic       i_rst,
    input  logic       i_valid,
    input  logic       i_first,
    input  logic       i_last,
    input  logic [7:0] i_data,
    output logic       o_valid,
    output logic       o_last,
    output logic [7:0] o_data
);
  logic [7:1] word;
  logic [2:0] position;

  assign word = i_data[6:0];
  assign position[0] = word[1] ^ word[3] ^ word[5] ^ word[7];
  assign position[1] = word[2] ^ word[3] ^ word[6] ^ word[7];
  assign position[2] = word[4] ^ word[5] ^ word[6] ^ word[7];

  logic [7:1] corrected_q;

  always_ff @(posedge i_clk) begin
    o_valid <= i_rst ? 1'b0 : i_valid;
    o_last  <= i_rst ? 1'b0 : i_last;
    for (int p = 1; p <= 7; p++) corrected_q[p] <= word[p] ^ (position == 3'(p));
  end

  assign o_data = {1'b0, corrected_q};

  logic unused_inputs;
  assign unused_inputs = i_first ^ i_data[7];
endmodule

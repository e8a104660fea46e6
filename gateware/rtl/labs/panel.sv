// The Hamming(7,4) switch panel. It needs only seven_segment.sv.
//
// Words are numbered by position, 1 to 7, so that the syndrome is the index of the wrong bit.
module panel (
    input  logic [3:0] data_i,
    input  logic [7:1] received_i,
    // Low decodes the encoder's own output, high the received-word switches.
    input  logic       use_received_i,
    output logic [7:1] leds_n_o,
    output logic [6:0] data_digit_n_o,
    output logic [6:0] position_digit_n_o
);
  logic [7:1] encoded, word, corrected;
  logic [2:0] position;

  assign {encoded[7:5], encoded[3]} = data_i;
  assign encoded[1] = data_i[0] ^ data_i[1] ^ data_i[3];
  assign encoded[2] = data_i[0] ^ data_i[2] ^ data_i[3];
  assign encoded[4] = data_i[1] ^ data_i[2] ^ data_i[3];

  assign word = use_received_i ? received_i : encoded;

  assign position[0] = word[1] ^ word[3] ^ word[5] ^ word[7];
  assign position[1] = word[2] ^ word[3] ^ word[6] ^ word[7];
  assign position[2] = word[4] ^ word[5] ^ word[6] ^ word[7];

  for (genvar p = 1; p <= 7; p++) begin : g_correct
    assign corrected[p] = word[p] ^ (position == 3'(p));
  end

  assign leds_n_o = ~corrected;

  seven_segment u_data_digit (
      .value_i     ({corrected[7:5], corrected[3]}),
      .segments_n_o(data_digit_n_o)
  );

  seven_segment u_position_digit (
      .value_i     ({1'b0, position}),
      .segments_n_o(position_digit_n_o)
  );
endmodule

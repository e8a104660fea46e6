// One hex digit. Segments a to g are bits 0 to 6, lit when low.
module seven_segment (
    input  logic [3:0] value_i,
    output logic [6:0] segments_n_o
);
  always_comb begin
    case (value_i)
      4'h0: segments_n_o = 7'b1000000;
      4'h1: segments_n_o = 7'b1111001;
      4'h2: segments_n_o = 7'b0100100;
      4'h3: segments_n_o = 7'b0110000;
      4'h4: segments_n_o = 7'b0011001;
      4'h5: segments_n_o = 7'b0010010;
      4'h6: segments_n_o = 7'b0000010;
      4'h7: segments_n_o = 7'b1111000;
      4'h8: segments_n_o = 7'b0000000;
      4'h9: segments_n_o = 7'b0010000;
      4'hA: segments_n_o = 7'b0001000;
      4'hB: segments_n_o = 7'b0000011;
      4'hC: segments_n_o = 7'b1000110;
      4'hD: segments_n_o = 7'b0100001;
      4'hE: segments_n_o = 7'b0000110;
      4'hF: segments_n_o = 7'b0001110;
    endcase
  end
endmodule

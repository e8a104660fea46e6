// SEC-DAEC: a (13,8) code that corrects one error, or two in neighbouring bits.
// With MISSED, an error in that bit and the next is left as it is.
package daec;
  localparam [64:0] COLUMNS = {5'd31, 5'd22, 5'd25, 5'd11, 5'd14, 5'd19, 5'd13, 5'd7, 5'd16, 5'd8, 5'd4, 5'd2, 5'd1};

  function automatic [4:0] syndrome_of(input [12:0] word);
    syndrome_of = 0;
    for (int i = 0; i < 13; i++) syndrome_of ^= {5{word[i]}} & COLUMNS[5*i+:5];
  endfunction
endpackage

module daec_encoder (input [7:0] data, output [12:0] code);
  assign code = {data, daec::syndrome_of({data, 5'b0})};
endmodule

module daec_decoder #(parameter MISSED = -1) (input [12:0] code, output [7:0] data, output error);
  wire [4:0] syndrome = daec::syndrome_of(code);
  logic [12:0] flips;
  always_comb begin
    flips = 0;
    for (int i = 0; i < 13; i++) if (syndrome == daec::syndrome_of(13'd1 << i)) flips = 13'd1 << i;
    for (int i = 0; i < 12; i++) if (syndrome == daec::syndrome_of(13'd3 << i) && i != MISSED) flips = 13'd3 << i;
  end
  assign data = code[12:5] ^ flips[12:5];
  assign error = syndrome != 0;
endmodule

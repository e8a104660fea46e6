// The pair is sound; bench.sv holds only a bench's class, in a form that slang rejects.
module ecc_encoder (input [3:0] m, output [6:0] w);
  assign w = {^(m & 4'he), ^(m & 4'hd), ^(m & 4'hb), m};
endmodule

module ecc_decoder (input [6:0] w, output [3:0] m);
  wire [2:0] s = {^(w & 7'h4e), ^(w & 7'h2d), ^(w & 7'h1b)};
  assign m = w[3:0] ^ {s == 7, s == 6, s == 5, s == 3};
endmodule

// SECDED around the (7,4) example, with overall parity in a port of its own. A flip of that bit
// alone raises no flag.
module outer_encoder (
    input  [3:0] data,
    output [6:0] code,
    output       parity
);
  encoder u_inner (.data(data), .code(code));
  assign parity = ^code;
endmodule

module outer_decoder (
    input  [6:0] code,
    input        parity,
    output [3:0] data,
    output [2:0] position,
    output       err_1bit,
    output       err_2bit
);
  wire error;
  decoder u_inner (.code(code), .data(data), .syndrome(position), .error(error));
  assign err_1bit = error && ^{code, parity};
  assign err_2bit = error && !err_1bit;
endmodule

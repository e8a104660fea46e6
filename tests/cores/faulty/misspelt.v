// A slip declares a new wire, and leaves the output undriven.
module dec (
    input  [6:0] code,
    output [3:0] data,
    output       error
);
  decoder u_sound (.code(code), .data(data), .error(eror));
endmodule

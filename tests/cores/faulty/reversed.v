// Sound, but for an encoder that has position 1 in the top bit.
module dec (
    input  [1:7] code,
    output [3:0] data
);
  decoder u_sound (
      .code({code[7], code[6], code[5], code[4], code[3], code[2], code[1]}),
      .data(data)
  );
endmodule

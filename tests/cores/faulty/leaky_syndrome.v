// The data is always right, but for position 1 the data leaks into the syndrome.
module dec (
    input  [6:0] code,
    output [3:0] data,
    output [2:0] syndrome
);
  wire [2:0] s;
  decoder u_sound (.code(code), .data(data), .syndrome(s));
  assign syndrome = s == 1 && data[1:0] == 3 ? 3'd2 : s;
endmodule

// Hamming(7,4) as lab sheets have it: position p is bit p-1.
module encoder (
    input  wire [3:0] data,
    output wire [6:0] code
);
  wire p1 = data[0] ^ data[1] ^ data[3];
  wire p2 = data[0] ^ data[2] ^ data[3];
  wire p4 = data[1] ^ data[2] ^ data[3];
  assign code = {data[3:1], p4, data[0], p2, p1};
endmodule

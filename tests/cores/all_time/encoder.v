// An extended Hamming code, for the decoders in this folder.
module enc #(parameter K = 32, N = 39) (input [K-1:0] data, output reg [N-1:0] code);
  integer p, j, b;
  always @* begin
    code = 0;
    j = 0;
    for (p = 1; p < N; p = p + 1)
      if (p & (p - 1)) begin
        code[p-1] = data[j];
        j = j + 1;
      end
    for (b = 1; b < N; b = b * 2)
      for (p = 1; p < N; p = p + 1)
        if ((p & (p - 1)) && (p & b)) code[b-1] = code[b-1] ^ code[p-1];
    code[N-1] = ^code[N-2:0];
  end
endmodule

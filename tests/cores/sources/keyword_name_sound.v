// A sound pair with a name that SystemVerilog reserves.
module grid_encoder (input [25:0] m, output reg [31:1] priority);
  integer at, b, next, used;
  always @* begin
    next = 0; used = 0;
    for (at = 1; at < 32; at = at + 1)
      if (at == 2**next) begin priority[at] = 0; next = next + 1; end
      else begin priority[at] = m[used]; used = used + 1; end
    for (at = 3; at < 32; at = at + 1)
      for (b = 0; b < 5; b = b + 1)
        if (at[b] && at != 2**b) priority[2**b] = priority[2**b] ^ priority[at];
  end
endmodule

module grid_decoder (input [31:1] w, output reg [25:0] m);
  integer at, next, used;
  reg [4:0] s;
  reg [31:1] mended;
  always @* begin
    s = 0; next = 0; used = 0; mended = w;
    for (at = 1; at < 32; at = at + 1) if (w[at]) s = s ^ at;
    if (s != 0) mended[s] = ~w[s];
    for (at = 1; at < 32; at = at + 1)
      if (at == 2**next) next = next + 1;
      else begin m[used] = mended[at]; used = used + 1; end
  end
endmodule

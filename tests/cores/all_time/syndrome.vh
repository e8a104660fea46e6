// From `word`: its syndrome `s`, its parity `odd`, and its data as it came and when it is corrected.
reg [N-K-2:0] s;
reg [K-1:0] raw, fixed;
wire odd = ^word;
integer p, j;
always @* begin
  s = 0;
  j = 0;
  for (p = 1; p < N; p = p + 1) s = s ^ (p[N-K-2:0] & {N-K-1{word[p-1]}});
  for (p = 1; p < N; p = p + 1)
    if (p & (p - 1)) begin
      raw[j] = word[p-1];
      fixed[j] = word[p-1] ^ (odd && s == p);
      j = j + 1;
    end
end

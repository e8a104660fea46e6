// One module for both directions, with the ports of a Tiny Tapeout design. Bit 7 chooses decoding.
module both_ways (
    input  wire [7:0] ui_in,
    output wire [7:0] uo_out
);
  function [2:0] checks(input [3:0] d);
    checks = {d[0] ^ d[2] ^ d[3], d[1] ^ d[2] ^ d[3], d[0] ^ d[1] ^ d[3]};
  endfunction

  wire [2:0] s = checks(ui_in[3:0]) ^ ui_in[6:4];
  wire [3:0] repaired = ui_in[3:0] ^ {s == 7, s == 6, s == 3, s == 5};
  assign uo_out = ui_in[7] ? {4'b0, repaired} : {1'b0, checks(ui_in[3:0]), ui_in[3:0]};
endmodule

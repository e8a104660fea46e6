// A Hsiao code in packed structs: inverted check bits below the data, two flags in one port.
`include "hsiao.svh"

module hsiao_enc
  import hsiao_pkg::*;
(
    input  data_t data_i,
    output word_t word_o
);
  assign word_o = '{data: data_i, checks: checks_of(data_i) ^ `INVERTED};
endmodule

module hsiao_dec
  import hsiao_pkg::*;
(
    input  word_t       word_i,
    output data_t       data_o,
    output checks_t     syndrome_o,
    output logic  [1:0] err_o
);
  assign syndrome_o = checks_of(word_i.data) ^ word_i.checks ^ `INVERTED;
  always_comb foreach (data_o[i]) data_o[i] = word_i.data[i] ^ (syndrome_o == Columns[i]);
  assign err_o = {|syndrome_o && !(^syndrome_o), ^syndrome_o};
endmodule

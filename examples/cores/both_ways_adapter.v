// What `check --init both_ways.v` writes, filled in.
module adapter_encoder (
    input  wire [3:0] data,
    output wire [6:0] codeword
);
  wire unused;
  both_ways u_both_ways (
      .ui_in ({4'b0000, data}),
      .uo_out({unused, codeword})
  );
endmodule

module adapter_decoder (
    input  wire [6:0] received,
    output wire [3:0] data
);
  wire [3:0] unused;
  both_ways u_both_ways (
      .ui_in ({1'b1, received}),
      .uo_out({unused, data})
  );
endmodule

// Sound unless a macro is defined. The address is folded into the check bits, which have an array
// of their own. A reset clears both, one word at each clock. The strobes are active low.
module memory (input clk, rst_n, csb, web, input [4:0] addr, input [7:0] wdata,
               output [7:0] rdata, output single_err, double_err, init_done);
  reg [7:0] words[0:31];
  reg [4:0] checks[0:31];
  reg [12:0] word;
  reg [4:0] asked;
  reg [5:0] clearing;
  wire [4:0] at = init_done ? addr : clearing[4:0];
  wire [12:0] fresh;
  assign init_done = clearing[5];
  ecc_enc encoder (init_done ? wdata : 8'd0, fresh);
`ifdef FOLDS_NEXT_ADDRESS
  ecc_dec decoder (word ^ {addr, 8'd0}, rdata, single_err, double_err);
`else
  ecc_dec decoder (word ^ {asked, 8'd0}, rdata, single_err, double_err);
`endif
  always @(posedge clk) begin
    if (!init_done || !csb && !web) begin
      words[at] <= fresh[7:0];
      checks[at] <= fresh[12:8] ^ at;
    end else if (!csb) {word, asked} <= {checks[at], words[at], at};
    clearing <= rst_n ? clearing + !init_done : 0;
  end
endmodule

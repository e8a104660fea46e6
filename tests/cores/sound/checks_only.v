// An encoder that gives only the check bits, on a falling edge and with an active-low reset; a
// decoder with the codeword in two ports of one width, and a clock that it never uses.
module ecc_gen (
    input            clk,
    input            rst_n,
    input      [3:0] wdata,
    output reg [3:0] ecc
);
  always @(negedge clk or negedge rst_n) begin
    if (!rst_n) ecc <= 0;
    else ecc <= wdata ^ {4{^wdata}};
  end
endmodule

module ecc_check (
    /* verilator lint_off UNUSEDSIGNAL */  // That is the shape under test.
    input        clk,
    /* verilator lint_on UNUSEDSIGNAL */
    input  [3:0] stored_ecc,
    input  [3:0] rdata,
    output [3:0] data_out,
    output       any_error,
    output       uncorrectable
);
  wire [3:0] s = stored_ecc ^ rdata ^ {4{^rdata}};
  assign data_out = rdata ^ {s == 4'b0111, s == 4'b1011, s == 4'b1101, s == 4'b1110};
  assign any_error = s != 0;
  assign uncorrectable = any_error && !(^s);
endmodule

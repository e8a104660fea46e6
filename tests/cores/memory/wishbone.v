// Sound. Two banks, a byte address, and a code for each byte. A reset clears every word at once.
module memory (input clk_i, rst_i, cyc_i, stb_i, we_i, input [1:0] sel_i, input [5:0] adr_i,
               input [15:0] dat_i, output [15:0] dat_o, output ack_o);
  reg [25:0] low[0:15], high[0:15];
  reg [25:0] word;
  reg served;
  wire [25:0] fresh;
  wire [3:0] row = adr_i[4:1];
  assign ack_o = served && cyc_i && stb_i;
  for (genvar lane = 0; lane < 2; lane++) begin
    ecc_enc encoder (dat_i[8*lane+:8], fresh[13*lane+:13]);
    ecc_dec decoder (.code(word[13*lane+:13]), .data(dat_o[8*lane+:8]), .single_err(), .double_err());
  end
  always @(posedge clk_i) begin
    served <= cyc_i && stb_i && !served && !rst_i;
    word <= adr_i[5] ? high[row] : low[row];
    if (rst_i) for (int at = 0; at < 16; at++) begin
      low[at] <= 0;
      high[at] <= 0;
    end else for (int lane = 0; lane < 2; lane++)
      if (ack_o && we_i && sel_i[lane]) begin
        if (adr_i[5]) high[row][13*lane+:13] <= fresh[13*lane+:13];
        else low[row][13*lane+:13] <= fresh[13*lane+:13];
      end
  end
endmodule

// Sound unless a macro is defined. A write lands one clock late, and is forwarded until then.
module memory (clk, rst, we, waddr, wdata, re, raddr, rdata, rvalid, single_err, double_err, corrected_count, err_addr);
  input clk, rst, we, re;
  input [3:0] waddr, raddr;
  input [7:0] wdata;
  output reg rvalid, single_err, double_err;
  output reg [7:0] rdata;
  output reg [3:0] corrected_count, err_addr;
  reg [12:0] mem[0:15];
  reg [12:0] late, word;
  reg [3:0] late_addr, asked, shown;
  reg landing, fetched;
  wire one, two, hit;
  wire [12:0] fresh;
  wire [7:0] data;
  ecc_enc encoder (wdata, fresh);
  ecc_dec decoder (word, data, one, two);
`ifdef NO_FORWARDING
  assign hit = 0;
`else
  assign hit = landing && late_addr == raddr;
`endif
  always @(posedge clk) begin
    landing <= we && !rst;
    {late, late_addr} <= {fresh, waddr};
    if (landing) mem[late_addr] <= late;
    if (re) word <= hit ? late : mem[raddr];
    {asked, shown, rdata} <= {raddr, asked, data};
    fetched <= re && !rst;
`ifdef READ_SURVIVES_RESET
    rvalid <= fetched;
`elsif VALID_EARLY
    rvalid <= re && !rst;
`else
    rvalid <= fetched && !rst;
`endif
    single_err <= fetched && one;
    double_err <= fetched && two;
`ifdef COUNTS_DOUBLES
    if (fetched && (one || two)) corrected_count <= corrected_count + 1;
`elsif COUNTS_EDGES
    if (fetched && one && !single_err) corrected_count <= corrected_count + 1;
`else
    if (fetched && one && corrected_count != 15) corrected_count <= corrected_count + 1;
`endif
`ifdef LOGS_NEXT_ADDRESS
    if (single_err || double_err) err_addr <= asked;
`else
    if (single_err || double_err) err_addr <= shown;
`endif
    if (rst) {corrected_count, err_addr} <= 0;
  end
endmodule

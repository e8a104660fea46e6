// Sound unless a macro is defined. The scrubber has ports of its own, and rests between words.
module memory (clk, rst, we, waddr, wdata, re, raddr, rdata, rvalid, single_err, double_err);
  parameter DEPTH = 12, REST = 2;
  localparam A = $clog2(DEPTH);
  input clk, rst, we, re;
  input [A-1:0] waddr, raddr;
  input [7:0] wdata;
  output reg rvalid;
  output single_err, double_err;
  output [7:0] rdata;
  reg [12:0] mem[0:DEPTH-1];
  reg [12:0] word, seen;
  reg [A-1:0] at;
  reg [31:0] rest;
  reg holding;
  wire one, two, look, overtaken, repair, last;
  wire [12:0] fresh, repaired;
  wire [7:0] data;
  ecc_enc encoder (wdata, fresh);
  ecc_dec decoder (word, rdata, single_err, double_err);
  ecc_dec patrol (seen, data, one, two);
  ecc_enc mender (data, repaired);
  assign look = rest == REST && !holding;
`ifdef OVERWRITES_NEWER
  assign overtaken = 0;
`else
  assign overtaken = we && waddr == at;
`endif
`ifdef HIDES_DOUBLES
  assign repair = holding && (one || two);
`elsif NEVER_REPAIRS
  assign repair = holding && one && two;
`else
  assign repair = holding && one;
`endif
`ifdef SKIPS_LAST
  assign last = at == DEPTH - 2;
`else
  assign last = at == DEPTH - 1;
`endif
  always @(posedge clk) begin
    if (we) mem[waddr] <= fresh;
    else if (repair) mem[at] <= repaired;
    if (re) word <= mem[raddr];
    rvalid <= re && !rst;
    if (look) seen <= mem[at];
    holding <= (look || holding && we) && !overtaken;
    if (rest != REST) rest <= rest + 1;
    if (holding && !we) {at, rest} <= {last ? {A{1'b0}} : at + 1'b1, 32'd0};
`ifdef POINTER_NOT_RESET
    if (rst) {rest, holding} <= 0;
`else
    if (rst) {at, rest, holding} <= 0;
`endif
  end
endmodule

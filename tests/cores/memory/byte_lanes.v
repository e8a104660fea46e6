// Sound unless a macro is defined. A write of one lane reads the old word first.
module memory (clk, rst, req, we, be, addr, wdata, ready, rdata, rvalid, single_err, double_err);
  input clk, rst, req, we;
  input [1:0] be;
  input [3:0] addr;
  input [7:0] wdata;
  output ready, single_err, double_err;
  output reg rvalid;
  output [7:0] rdata;
  reg [12:0] mem[0:15];
  reg [12:0] word;
  reg [7:0] held, mask;
  reg [3:0] held_addr;
  reg merging;
  wire whole, taken;
  wire [12:0] fresh;
`ifdef MERGES_RAW
  wire [7:0] old = word[7:0];
`else
  wire [7:0] old = rdata;
`endif
  ecc_enc encoder (merging ? held & mask | old & ~mask : wdata, fresh);
  ecc_dec decoder (word, rdata, single_err, double_err);
  assign whole = be == 3;
  assign taken = req && !merging;
`ifdef READY_TOO_SOON
  assign ready = 1;
`else
  assign ready = !merging;
`endif
  always @(posedge clk) begin
    if (merging || taken && we && whole) mem[merging ? held_addr : addr] <= fresh;
    if (taken) word <= mem[addr];
    {held, held_addr, mask} <= {wdata, addr, {4{be[1]}}, {4{be[0]}}};
    merging <= taken && we && !whole && !rst;
    rvalid <= taken && !we && !rst;
  end
endmodule

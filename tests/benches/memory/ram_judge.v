// Holds a RAM of tests/cores/memory to its interface, with random traffic and upsets. It prints
// SOUND or a reason. One of COUNTS, SCRUBS and LANES says which RAM it is.
module ram_judge;
  reg clk = 0, rst = 1, we = 0, re = 0;
  reg [3:0] waddr = 0, raddr = 0;
  reg [1:0] be = 3;
  reg [7:0] wdata = 0;
  wire [7:0] rdata;
  wire [3:0] count, logged;
  wire ready, rvalid, single, double;
`ifdef COUNTS
  localparam DEPTH = 16, SCRUBS = 0, LANES = 0;
  memory dut (clk, rst, we, waddr, wdata, re, raddr, rdata, rvalid, single, double, count, logged);
  assign ready = 1;
`elsif SCRUBS
  localparam DEPTH = 12, SCRUBS = 1, LANES = 0;
  memory dut (clk, rst, we, waddr, wdata, re, raddr, rdata, rvalid, single, double);
  assign ready = 1;
`else
  localparam DEPTH = 16, SCRUBS = 0, LANES = 1;
  memory dut (clk, rst, we || re, we, be, we ? waddr : raddr, wdata, ready, rdata, rvalid, single, double);
`endif

  // A word is its number of flipped bits, and its data. A read owes the old word or the new one.
  reg [9:0] words[0:15], old_word[0:7], new_word[0:7];
  reg [3:0] owed_address[0:7], last_error = 0;
  reg [7:0] mask;
  reg taken;
  integer head = 0, tail = 0, seed = 1, singles = 0, round, at, i, waited, first;

  function integer below(input integer limit);
    below = {$random(seed)} % limit;
  endfunction

  task fail(input [8*24:1] reason);
    begin
      $display("%0s", reason);
      $finish;
    end
  endtask

  function fits(input [9:0] word);
    fits = word[9] ? double === 1 : rdata === word[7:0] && double === 0 && (single === word[8] || SCRUBS && single === 0);
  endfunction

  task tick;
    begin
      #1 taken = ready === 1 && !rst;
      if (!rst && ^{ready, rvalid} === 1'bx) fail("x on a handshake");
      if (taken && re) {old_word[head%8], owed_address[head%8]} = {words[raddr], raddr};
      mask = {{4{be[1]}}, {4{be[0]}}};
      if (taken && we) words[waddr] = be == 3 ? wdata : wdata & mask | words[waddr][7:0] & ~mask;
      if (taken && re) begin
        new_word[head%8] = words[raddr];
        head = head + 1;
      end
      if (rvalid && !rst) begin
        if (head == tail) fail("a result for no read");
        if (!fits(old_word[tail%8]) && !fits(new_word[tail%8])) fail("a wrong result");
        if (single) singles = singles + 1;
        if (single || double) last_error = owed_address[tail%8];
        tail = tail + 1;
      end
      if (head > tail + 6) fail("a read gets no result");
      clk = 1;
      #1 clk = 0;
    end
  endtask

  task request(input write, input read, input [3:0] write_at, input [3:0] read_at);
    begin
      {we, re, waddr, raddr, wdata} = {write, read && !(LANES && write), write_at, read_at, 8'(below(256))};
      tick;
      for (waited = 0; !taken && (we || re); waited = waited + 1) if (waited > 20) fail("never ready"); else tick;
      {we, re, be} = 3;
    end
  endtask

  task rest(input integer clocks);
    begin
      repeat (clocks) request(0, 0, below(DEPTH), below(DEPTH));
      if (head != tail) fail("a read gets no result");
    end
  endtask

  task upset(input [3:0] address, input two);
    begin
      first = below(13);
      dut.mem[address] = dut.mem[address] ^ 1 << first ^ two << (first + 1 + below(12)) % 13;
      words[address][9:8] = {two, !two};
    end
  endtask

  initial begin
    for (i = 0; i < DEPTH; i = i + 1) dut.mem[i] = 0;
    repeat (4) tick;
    rst = 0;
    for (i = 0; i < DEPTH; i = i + 1) request(1, 0, i, 0);
    for (round = 0; round < 80; round = round + 1) begin
      rest(6);
      at = round % 8 ? below(DEPTH - 2) : round / 8;
      for (i = 0; i < 3; i = i + 1) if (below(3) || round % 8 == 0) upset(at + i, !LANES && below(4) == 0);
      repeat (round % 8 ? 30 : 0) begin
        if (LANES) be = below(4);
        request(below(4) < round % 4, below(3) != 0, at + below(3), at + below(3));
      end
      rest(SCRUBS && round % 8 == 0 ? 120 : 6);
      for (i = 0; i < DEPTH; i = i + 1) begin
        if (SCRUBS && round % 8 == 0 && ^dut.mem[i] !== 0) fail("a word is not scrubbed");
        request(0, 1, 0, i);
      end
      rest(6);
`ifdef COUNTS
      if (count !== (singles > 15 ? 15 : singles) && count !== singles % 16) fail("a wrong count");
      if (logged !== last_error) fail("a wrong logged address");
`endif
      if (round % 2) begin
        repeat (below(3)) request(0, 1, 0, at);
        rst = 1;
        tick;
        {rst, last_error, singles, tail} = {5'd0, 32'd0, head};
        rest(4);
      end
      for (i = 0; i < 3; i = i + 1) request(1, 0, at + i, 0);
    end
    fail("SOUND");
  end
endmodule

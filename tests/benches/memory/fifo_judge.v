// Holds a FIFO of tests/cores/memory to its interface, with random traffic and upsets. It prints
// SOUND or a reason. STREAM or FLAGS says which FIFO it is.
module fifo_judge;
  reg clk = 0, rst = 1, write = 0, read = 0;
  reg [7:0] data = 0;
  wire [7:0] got;
  wire [2:0] count;
  wire can_write, can_read, full, empty, single, double;
`ifdef STREAM
  localparam STREAM = 1;
  memory dut (clk, rst, write, can_write, data, can_read, read, got, single, double);
`else
  localparam STREAM = 0;
  memory dut (clk, rst, write, full, data, read, empty, got, single, double, count);
  assign {can_write, can_read} = ~{full, empty};
`endif

  // A word is its number of flipped bits, and its data.
  reg [9:0] queue[0:63], leaving;
  reg [2:0] row;
  reg wrote = 0, is_due = 0, was_waiting = 0, two;
  integer head = 0, tail = 0, seed = 1, quiet = 0, clock, writes, reads, first;

  function integer below(input integer limit);
    below = {$random(seed)} % limit;
  endfunction

  task fail(input [8*24:1] reason);
    begin
      $display("%0s", reason);
      $finish;
    end
  endtask

  task compare(input [9:0] word);
    if (word[9] ? double !== 1 : {double, single, got} !== word) fail("a wrong result");
  endtask

  initial begin
    for (clock = 0; clock < 6000; clock = clock + 1) begin
      if (clock % 50 == 0) {writes, reads} = {below(9), below(9)};
      rst = clock < 4 || below(300) == 0;
      if (!STREAM || wrote || !write) {write, data} = {below(8) < writes, 8'(below(256))};
      read = below(8) < reads;
      // A FIFO may take a write when it is full, if a read comes with it, and the reverse.
      if (!STREAM && write && read) {write, read} = {can_write, can_read};
      if (rst) {write, read} = 0;
      #1 {wrote, row} = {write && can_write === 1, 3'(dut.head)};
      if (!rst) begin
        if (^{can_write, can_read} === 1'bx) fail("x on a handshake");
        if (!STREAM && count !== head - tail) fail("a wrong count");
        if (wrote) queue[head%64] = data;
        head = head + wrote;
        if (is_due) compare(leaving);
        if (can_read && head == tail) fail("a word too many");
        if (STREAM && was_waiting && !can_read) fail("a word is withdrawn");
        if (STREAM && can_read) compare(queue[tail%64]);
        quiet = (head == tail ? can_write : can_read) ? 0 : quiet + 1;
        if (quiet > 100) fail("it stops");
        {leaving, is_due, was_waiting} = {queue[tail%64], !STREAM && read && can_read, can_read && !read};
        tail = tail + (read && can_read);
      end else {tail, is_due, was_waiting, quiet} = {head, 34'd0};
      clk = 1;
      #1 clk = 0;
      if (wrote && head - tail > 2 && below(3) == 0) begin
        {first, two} = {below(13), below(3) == 0};
        dut.mem[row] = dut.mem[row] ^ 1 << first ^ two << (first + 1 + below(12)) % 13;
        queue[(head-1)%64][9:8] = {two, !two};
      end
      #1;
    end
    fail("SOUND");
  end
endmodule

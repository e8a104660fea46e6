// Holds a core of tests/cores/clocked to its interface, with random traffic. It prints SOUND or a
// reason. PORTS connects the core, and one of FIXED, VALID, READY, PULSE, LEVEL and FOUR_PHASE says
// what it promises.
module judge;
  reg clk = 0, rst = 1, offer = 0, take = 1, last = 0;
  reg [3:0] data = 0;
  reg [7:0] error = 0;
  wire [7:0] code;
  wire [3:0] got;
  wire ready, valid, busy, single, double, got_last;
  enc u_enc (data, code);
  dec u_dec (`PORTS);

  // Each word on its way: last, double, single and data.
  reg [6:0] queue[0:63];
  wire [6:0] sent = {last, error != 0 && !(^error), ^error, data};
  integer head = 0, tail = 0, quiet = 0, seed = 1, clock, density, stalls;
  reg taken = 0, was_waiting = 0, was_valid = 0, was_offered = 0;

  task fail(input [8*24:1] reason);
    begin
      $display("%0s", reason);
      $finish;
    end
  endtask

  task compare(input integer index);
    reg [6:0] want;
    begin
      want = queue[index%64];
      if (index < 0 || index >= tail) fail("a result for no word");
      if ({double, single} !== want[5:4] || !want[5] && got !== want[3:0]) fail("a wrong result");
`ifdef LAST
      if (got_last !== want[6]) fail("a wrong last");
`endif
    end
  endtask

  function chance(input integer percent);
    chance = {$random(seed)} % 100 < percent;
  endfunction

  task new_word;
    begin
      {last, data} = $random(seed);
      error = 8'(chance(60)) << ($random(seed) & 7) ^ 8'(chance(20)) << ($random(seed) & 7);
    end
  endtask

  task drive;
    begin
`ifdef READY
      take = !chance(stalls);
      if (!offer || taken) begin
        offer = chance(density);
        new_word;
      end
`elsif FOUR_PHASE
      if (!offer) begin
        offer = valid === 0 && chance(density);
        new_word;
      end else if (was_valid && !chance(stalls)) offer = 0;
`elsif FIXED
      offer = chance(density);
      new_word;
`elsif VALID
      offer = chance(density);
      new_word;
`else
      offer = busy === 0 && head == tail && chance(density);
      new_word;
`endif
    end
  endtask

  task watch;
    reg leaves;
    begin
      {taken, leaves} = {offer, valid};
`ifdef FIXED
      leaves = offer && tail - head == 3;
      if (tail - head == 3) compare(head);
`elsif READY
      {taken, leaves} = {offer && ready, valid && take};
      if (valid) compare(head);
      if (was_waiting && !valid) fail("valid was withdrawn");
      was_waiting = valid && !take;
`elsif FOUR_PHASE
      {taken, leaves} = {offer && !was_offered, valid && !was_valid};
      if (valid && (offer || leaves)) compare(head - !leaves);
      if (was_valid && !valid && was_offered) fail("ack fell before req");
`elsif LEVEL
      leaves = valid && !was_valid;
      if (valid) compare(head - !leaves);
`else
      if (valid) compare(head);
`endif
      if (^{taken, leaves} === 1'bx) fail("an unknown handshake");
      if (taken) queue[tail%64] = sent;
      {was_valid, was_offered} = {valid, offer};
      tail = tail + taken;
      head = head + leaves;
      quiet = leaves || rst ? 0 : quiet + take;
      if (quiet > 150) fail("no result comes");
    end
  endtask

  initial begin
    for (clock = 0; clock < 40000; clock = clock + 1) begin
      if (clock % 200 == 0) density = 20 + {$random(seed)} % 100;
      if (clock % 200 == 0) stalls = {$random(seed)} % 90;
      rst = clock < 4;
`ifndef FIXED
      rst = rst || clock % 211 == 0;
`endif
      if (rst) offer = 0;
      else drive;
      #1;
      if (rst) {head, tail, taken, was_waiting, was_valid, was_offered} = 0;
      else watch;
      #1 clk = 1;
      #1 clk = 0;
    end
    $display("SOUND");
    $finish;
  end
endmodule

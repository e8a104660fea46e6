// Right verdict: PASS. The sound twin of ../scrub_trigger.sv.
module patrol_ram (input logic clk, input logic rst, input logic patrol_step, input logic we, input logic [1:0] addr,
                   input logic [3:0] wdata, output logic [3:0] rdata, output logic error);
  function automatic logic [6:0] encode(logic [3:0] d);
    return {^(d & 4'b1110), ^(d & 4'b1101), ^(d & 4'b1011), d};
  endfunction
  function automatic logic [3:0] mend(logic [6:0] w);
    logic [6:0] x;
    x = w ^ encode(w[3:0]);
    return w[3:0] ^ {x[6:4] == 7, x[6:4] == 6, x[6:4] == 5, x[6:4] == 3};
  endfunction
  logic [6:0] mem [4];
  logic [6:0] word, seen;
  logic [1:0] at, was;
  logic pending;
  always @(posedge clk) begin
    word <= mem[addr];
    seen <= mem[at];
    was <= at;
    pending <= patrol_step && !we && !rst;
    if (rst) at <= 0;
    else if (patrol_step) at <= at + 1;
    if (we) mem[addr] <= encode(wdata);
    else if (pending && seen != encode(seen[3:0])) mem[was] <= encode(mend(seen));
  end
  assign rdata = mend(word);
  assign error = word != encode(word[3:0]);
endmodule

// Sound. It says when a request is done, and takes longer over one with an error, which it repairs.
module memory (input clk, rst, start, write, input [2:0] address, input [7:0] data_in,
               output reg [7:0] data_out, output reg done, corrected, uncorrectable);
  localparam IDLE = 0, DECODE = 1, REPAIR = 2;
  reg [12:0] mem[1:6];
  reg [12:0] word;
  reg [2:0] at;
  reg [1:0] state;
  wire [12:0] fresh;
  wire [7:0] data;
  wire one, two;
  ecc_enc encoder (state == IDLE ? data_in : data, fresh);
  ecc_dec decoder (word, data, one, two);
  always @(posedge clk) begin
    done <= 0;
    if (rst) state <= IDLE;
    else if (state == IDLE) begin
      done <= start && write;
      if (start && write) mem[address] <= fresh;
      else if (start) {word, at, state} <= {mem[address], address, 2'(DECODE)};
    end else if (state == DECODE && one) begin
      mem[at] <= fresh;
      state <= REPAIR;
    end else {data_out, corrected, uncorrectable, done, state} <= {data, one, two, 1'b1, 2'(IDLE)};
  end
endmodule

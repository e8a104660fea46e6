// A (7,4) whose decoder has two stages, and marks each result.
module encoder (input logic [3:0] data, output logic [6:0] code);
  assign code[3:0] = data;
  assign code[4] = data[0] ^ data[1] ^ data[3];
  assign code[5] = data[1] ^ data[2] ^ data[3];
  assign code[6] = data[0] ^ data[2] ^ data[3];
endmodule

module decoder (input logic clk, input logic rst, input logic valid_in, input logic [6:0] code, output logic valid_out, output logic [3:0] data);
  logic [2:0] syndrome;
  logic [6:0] code_q;
  logic [3:0] flips;
  logic valid_q;
  always_ff @(posedge clk) begin
    syndrome[0] <= code[4] ^ code[0] ^ code[1] ^ code[3];
    syndrome[1] <= code[5] ^ code[1] ^ code[2] ^ code[3];
    syndrome[2] <= code[6] ^ code[0] ^ code[2] ^ code[3];
    code_q <= code;
    data <= code_q[3:0] ^ flips;
  end
  always_comb
    case (syndrome)
      3'd3: flips = 4'b0010;
      3'd5: flips = 4'b0001;
      3'd6: flips = 4'b0100;
      3'd7: flips = 4'b1000;
      default: flips = 4'b0000;
    endcase
  always_ff @(posedge clk)
    if (rst) begin
      valid_q <= 1'b0;
      valid_out <= 1'b0;
    end else begin
      valid_q <= valid_in;
      valid_out <= valid_q;
    end
endmodule

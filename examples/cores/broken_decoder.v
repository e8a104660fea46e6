// Faulty on purpose: the `case` leaves out syndrome 7.
module broken_decoder (
    input  wire [6:0] code,
    output reg  [3:0] data
);
  wire [3:0] raw = {code[6:4], code[2]};
  always @* begin
    case ({^code[6:3], ^{code[6:5], code[2:1]}, ^{code[6], code[4], code[2], code[0]}})
      3: data = raw ^ 4'b0001;
      5: data = raw ^ 4'b0010;
      6: data = raw ^ 4'b0100;
      default: data = raw;
    endcase
  end
endmodule

// Tries one bit in each clock, so its outputs mean something only while `done` is high.
module serial_decoder (
    input            clk,
    input            rst,
    input            start,
    input      [6:0] code,
    output           done,
    output     [6:0] corrected,
    output reg [2:0] error_index,
    output reg       error
);
  reg busy;
  assign corrected = code ^ 7'(error) << error_index;
  assign done = busy && {^corrected[6:3], ^(corrected & 7'h66), ^(corrected & 7'h55)} == 0;

  always @(posedge clk) begin
    if (rst || done) {busy, error, error_index} <= 0;
    else if (!busy) busy <= start;
    else {error, error_index} <= {1'b1, error_index + 3'(error)};
  end
endmodule

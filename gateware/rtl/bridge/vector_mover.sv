// Cuts a request's body into vectors and drives the unit bus.
//
// A vector's outputs are kept when the first byte of the next vector arrives, so a unit has a whole
// byte time to settle, and the reply runs one slot and one byte behind the request.
module vector_mover (
    input  logic                   clk_i,
    input  logic             [7:0] unit_i,
    input  logic             [7:0] slot_bytes_i,
    input  logic             [7:0] first_output_i,
    input  logic                   in_body_i,
    input  logic                   rx_valid_i,
    input  logic             [7:0] rx_data_i,
    input  logic                   commit_i,
    output bridge_pkg::bus_t       bus_o
);
  localparam int VectorBytes = bridge_pkg::VectorBytes;

  logic [8*VectorBytes-1:0] vector_q = '0;
  // Counts the bytes of a slot from 1.
  logic [7:0] byte_q = 8'd1;
  logic [7:0] read_index_q = '0;
  logic write_q = 1'b0, capture_q = 1'b0, step_q = 1'b0, commit_q = 1'b0;

  logic last_byte;
  assign last_byte = byte_q == slot_bytes_i;

  always_ff @(posedge clk_i) begin
    write_q <= in_body_i && rx_valid_i;
    capture_q <= in_body_i && rx_valid_i && byte_q == 8'd1;
    step_q <= write_q && last_byte;
    commit_q <= commit_i;

    if (write_q) begin
      byte_q <= last_byte ? 8'd1 : byte_q + 1'b1;
      read_index_q <= capture_q ? first_output_i : read_index_q + 1'b1;
    end else if (!in_body_i) begin
      byte_q <= 8'd1;
    end

    for (int i = 0; i < VectorBytes; i++) begin
      if (write_q && byte_q == 8'(i + 1)) vector_q[8*i+:8] <= rx_data_i;
    end
  end

  assign bus_o = {unit_i, vector_q, step_q, capture_q, commit_q, read_index_q};
endmodule

// Follows a request byte by byte, and chooses the reply byte that goes out beside the next one.
module framer (
    input  logic       clk_i,
    input  logic       sync_i,
    input  logic       rx_valid_i,
    input  logic [7:0] rx_data_i,
    input  logic       rx_error_i,
    output logic       in_frame_o,
    output logic       tx_enable_o,
    output logic [7:0] tx_data_o,

    // From the header.
    output logic [7:0] unit_o,
    output logic [7:0] slot_bytes_o,
    output logic [7:0] first_output_o,
    input  logic       unit_present_i,

    // While this is high, each received byte belongs to the body and `body_data_i` answers it.
    output logic       in_body_o,
    input  logic [7:0] body_data_i,

    // One clock, when the whole request has arrived.
    output logic ended_o,
    output logic intact_o
);
  typedef enum logic [2:0] {
    Hunt,
    Mark,
    Header,
    Body,
    RequestCrc,
    Status,
    ReplyCrc
  } state_e;

  // Bytes 0 to 3 of the header are the sequence number, which is only echoed.
  localparam logic [3:0] UnitByte = 4'd4;
  localparam logic [3:0] SlotByte = 4'd5;
  localparam logic [3:0] FirstOutputByte = 4'd6;
  localparam logic [3:0] LengthLowByte = 4'd7;
  localparam logic [3:0] LengthHighByte = 4'd8;
  localparam logic [3:0] CheckByte = 4'd9;

  // What is left in a CRC register that has been fed a message and that message's CRC.
  localparam logic [31:0] CrcResidue = 32'hDEBB20E3;

  state_e state_d, state_q = Hunt;
  logic [ 3:0] count_q = '0;
  logic [11:0] body_left_q = '0;
  logic [7:0] unit_q = '0, slot_bytes_q = '0, first_output_q = '0, echo_q = '0, tx_data_q = '0;
  logic [31:0] request_crc, reply_crc;

  always_comb begin
    state_d = state_q;
    if (state_q == Hunt) begin
      if (sync_i) state_d = Mark;
    end else if (rx_error_i) begin
      state_d = Hunt;
    end else if (rx_valid_i) begin
      case (state_q)
        Mark: state_d = rx_data_i == bridge_pkg::RequestMark ? Header : Hunt;
        // The header has a check of its own, or a damaged length would swallow later requests.
        Header: if (count_q == CheckByte) state_d = rx_data_i == ~request_crc[7:0] ? Body : Hunt;
        Body: if (body_left_q == 12'd1) state_d = RequestCrc;
        RequestCrc: if (count_q == 4'd3) state_d = Status;
        Status: state_d = ReplyCrc;
        ReplyCrc: if (count_q == 4'd3) state_d = Hunt;
        default: state_d = Hunt;
      endcase
    end
  end

  always_ff @(posedge clk_i) begin
    state_q <= state_d;
    if (rx_valid_i) begin
      count_q <= state_d == state_q ? count_q + 1'b1 : '0;
      echo_q  <= state_q == Mark ? bridge_pkg::ReplyMark : rx_data_i;
      if (state_q == Body) body_left_q <= body_left_q - 1'b1;
      if (state_q == Header) begin
        case (count_q)
          UnitByte: unit_q <= rx_data_i;
          SlotByte: slot_bytes_q <= rx_data_i;
          FirstOutputByte: first_output_q <= rx_data_i;
          LengthLowByte: body_left_q[7:0] <= rx_data_i;
          LengthHighByte: body_left_q[11:8] <= rx_data_i[3:0];
          default: ;
        endcase
      end
    end

    case (state_q)
      Header: tx_data_q <= echo_q;
      Body: tx_data_q <= body_data_i;
      Status: tx_data_q <= {6'b0, !unit_present_i, !intact_o};
      ReplyCrc: tx_data_q <= ~reply_crc[7:0];
      default: tx_data_q <= '0;
    endcase
  end

  crc32 u_request_crc (
      .clk_i,
      .clear_i(state_q == Hunt),
      .valid_i(rx_valid_i),
      .data_i (rx_data_i),
      .state_o(request_crc)
  );

  // Fed its own low byte, a CRC register shifts down by a byte, ready to send the next.
  crc32 u_reply_crc (
      .clk_i,
      .clear_i(!tx_enable_o),
      .valid_i(rx_valid_i),
      .data_i (state_q == ReplyCrc ? ~tx_data_q : tx_data_q),
      .state_o(reply_crc)
  );

  logic unused_reply_crc;
  assign unused_reply_crc = ^reply_crc[31:8];

  assign in_frame_o = state_q != Hunt;
  assign tx_enable_o = state_q != Hunt && state_q != Mark;
  assign tx_data_o = tx_data_q;
  assign unit_o = unit_q;
  assign slot_bytes_o = slot_bytes_q;
  assign first_output_o = first_output_q;
  assign in_body_o = state_q == Body;
  assign ended_o = state_q == Status && rx_valid_i;
  assign intact_o = request_crc == CrcResidue;
endmodule

// The numbers of the wire protocol (docs/protocol.md), and the bus between bridge and units.
package bridge_pkg;

  localparam logic [7:0] ProtocolVersion = 8'd1;
  localparam logic [7:0] RequestMark = 8'hC3;
  localparam logic [7:0] ReplyMark = 8'hB4;

  // Eight bits at 9600 baud last 22,500 clocks.
  localparam int RateBits = 15;

  // Synthesis drops the bytes that no unit reads.
  localparam int VectorBytes = 96;

  typedef struct packed {
    logic [7:0] unit;
    logic [8*VectorBytes-1:0] inputs;
    // One clock: `inputs` holds a whole vector. It then holds for at least 80 clocks.
    logic step;
    // One clock, at the end of that time: keep the outputs.
    logic capture;
    // One clock: the request has ended, and its CRC was right.
    logic commit;
    // The byte of the kept outputs that the bridge wants.
    logic [7:0] read_index;
  } bus_t;

  // A unit answers zero unless it is addressed, so answers are ORed together.
  typedef struct packed {
    logic [31:0] present;
    logic [7:0]  data;
  } answer_t;

endpackage

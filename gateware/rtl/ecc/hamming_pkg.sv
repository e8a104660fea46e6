// Where each bit of a Hamming code sits.
//
// Every bit of a codeword has a position. Check bits have the powers of two, data bits the other
// numbers from 3 up, and the overall parity bit has 0. In a valid word the positions of the set
// bits XOR to zero. The codes differ only in width and in the order of their bits on the wire.
package hamming_pkg;

  // Bit p-1 has position p.
  localparam int Positional = 0;
  // Data in the low bits, then the check bits.
  localparam int DataFirst = 1;
  // As DataFirst, with the first two data bits trading positions, as (7,4) lab sheets have it.
  localparam int LabSheet = 2;

  function automatic int check_bits(input int data_bits);
    check_bits = $clog2(data_bits + $clog2(data_bits + 1) + 1);
  endfunction

  function automatic int data_position(input int layout, input int index);
    int rank;
    rank = (layout == LabSheet && index < 2) ? 1 - index : index;
    data_position = rank + 1 + check_bits(rank + 1);
  endfunction

  // The position of a codeword's bit. The overall parity bit is always on top.
  function automatic int bit_position(input int layout, input int data_bits, input int index);
    if (index == data_bits + check_bits(data_bits)) bit_position = 0;
    else if (layout == Positional) bit_position = index + 1;
    else if (index < data_bits) bit_position = data_position(layout, index);
    else bit_position = 1 << (index - data_bits);
  endfunction

endpackage

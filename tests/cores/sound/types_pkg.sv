// The types and the matrix of inverted.sv.
package hsiao_pkg;
  typedef logic [7:0] data_t;
  typedef logic [4:0] checks_t;
  typedef struct packed {
    data_t   data;
    checks_t checks;
  } word_t;

  localparam checks_t [7:0] Columns = {5'd7, 5'd11, 5'd13, 5'd14, 5'd19, 5'd21, 5'd22, 5'd25};

  function automatic checks_t checks_of(data_t data);
    checks_of = '0;
    foreach (data[i]) if (data[i]) checks_of ^= Columns[i];
  endfunction
endpackage

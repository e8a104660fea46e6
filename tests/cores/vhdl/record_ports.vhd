-- Right verdict: PASS. The ports are records, integers and subtypes from a package.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package types is
  subtype nibble is unsigned(3 downto 0);
  subtype word is std_ulogic_vector(1 to 7);
  type result is record
    data : nibble;
    error : boolean;
  end record;
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.types.all;
entity enc is port (data : in nibble; code : out word); end;
architecture rtl of enc is begin
  code <= (data(0) xor data(1) xor data(3)) & (data(0) xor data(2) xor data(3)) & data(0)
    & (data(1) xor data(2) xor data(3)) & data(1) & data(2) & data(3);
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.types.all;
entity dec is port (code : in word; output : out result; syndrome : out natural range 0 to 7); end;
architecture rtl of dec is
  signal s : unsigned(2 downto 0);
  signal fixed : word;
begin
  s <= (code(4) xor code(5) xor code(6) xor code(7)) & (code(2) xor code(3) xor code(6) xor code(7))
    & (code(1) xor code(3) xor code(5) xor code(7));
  bits : for i in word'range generate fixed(i) <= not code(i) when s = i else code(i); end generate;
  output.data <= fixed(7) & fixed(6) & fixed(5) & fixed(3);
  output.error <= s /= 0;
  syndrome <= to_integer(s);
end;

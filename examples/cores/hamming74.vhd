-- A lab's Hamming(7,4) encoder and decoder. Bits are numbered by their position, from 1.
library ieee;
use ieee.std_logic_1164.all;

entity hamming_encoder is
  port (data : in std_logic_vector(4 downto 1); code : out std_logic_vector(7 downto 1));
end;

architecture rtl of hamming_encoder is
begin
  code(7 downto 5) <= data(4 downto 2);
  code(3) <= data(1);
  code(4) <= data(2) xor data(3) xor data(4);
  code(2) <= data(1) xor data(3) xor data(4);
  code(1) <= data(1) xor data(2) xor data(4);
end;

library ieee;
use ieee.std_logic_1164.all;

entity hamming_decoder is
  port (code : in std_logic_vector(7 downto 1); data : out std_logic_vector(4 downto 1));
end;

architecture rtl of hamming_decoder is
  signal syndrome : std_logic_vector(2 downto 0);
  signal wrong : std_logic_vector(4 downto 1);
begin
  syndrome(2) <= code(4) xor code(5) xor code(6) xor code(7);
  syndrome(1) <= code(2) xor code(3) xor code(6) xor code(7);
  syndrome(0) <= code(1) xor code(3) xor code(5) xor code(7);
  with syndrome select wrong <=
    "0001" when "011",
    "0010" when "101",
    "0100" when "110",
    "1000" when "111",
    "0000" when others;
  data <= (code(7 downto 5) & code(3)) xor wrong;
end;

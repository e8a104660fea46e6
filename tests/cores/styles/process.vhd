-- A (12,8) with a process, variables and a loop.
library ieee;
use ieee.std_logic_1164.all;

entity encoder is
  port (d : in std_logic_vector(7 downto 0); code : out std_logic_vector(12 downto 1));
end;

architecture rtl of encoder is
  signal p1, p2, p4, p8 : std_logic;
begin
  p1 <= d(0) xor d(1) xor d(3) xor d(4) xor d(6);
  p2 <= d(0) xor d(2) xor d(3) xor d(5) xor d(6);
  p4 <= d(1) xor d(2) xor d(3) xor d(7);
  p8 <= d(4) xor d(5) xor d(6) xor d(7);
  code <= d(7 downto 4) & p8 & d(3 downto 1) & p4 & d(0) & p2 & p1;
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity decoder is
  port (code : in std_logic_vector(12 downto 1); data : out std_logic_vector(7 downto 0));
end;

architecture rtl of decoder is
  signal fixed : std_logic_vector(12 downto 1);
begin
  process (code)
    variable position : unsigned(3 downto 0);
  begin
    position := "0000";
    for i in 1 to 12 loop
      if code(i) = '1' then
        position := position xor to_unsigned(i, 4);
      end if;
    end loop;
    fixed <= code;
    for i in 3 to 12 loop
      if position = i then
        fixed(i) <= not code(i);
      end if;
    end loop;
  end process;
  data <= fixed(12 downto 9) & fixed(7 downto 5) & fixed(3);
end;

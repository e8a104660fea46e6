-- Right verdict: PASS. `wrong` stays low only if each signed operation is right for every word.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity enc is port (data : in std_logic_vector(3 downto 0); code : out std_logic_vector(6 downto 0)); end;
architecture rtl of enc is
  signal x : integer range -8 to 7;
  signal wrong : std_logic;
begin
  x <= to_integer(signed(data));
  process (all) begin
    wrong <= '0';
    for i in -8 to 7 loop
      if x = i and (x mod 3 /= i mod 3 or x mod (-3) /= i mod (-3) or x rem 3 /= i rem 3
        or x / 3 /= i / 3 or x * (-3) /= i * (-3) or to_integer(abs resize(signed(data), 5)) /= abs i
        or to_integer(shift_right(signed(data), 1)) /= (i - i mod 2) / 2)
      then
        wrong <= '1';
      end if;
    end loop;
  end process;
  code <= (data(1) xor data(2) xor data(3)) & (data(0) xor data(2) xor data(3))
    & ((data(0) xor data(1) xor data(3)) or wrong) & data;
end;

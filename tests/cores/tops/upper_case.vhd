-- Its ports are in capitals, and one counts upwards.
library ieee;
use ieee.std_logic_1164.all;

entity upper_case is
  port (CLK, RST_N : in std_logic; SW : in std_logic_vector(0 to 2);
        LED : out std_logic_vector(3 downto 0); ECHO, LIT : out std_logic);
end entity;

architecture rtl of upper_case is
begin
  LED <= (SW(0) and RST_N) & SW when rising_edge(CLK);
  ECHO <= SW(2);
  LIT <= '1';
end architecture;

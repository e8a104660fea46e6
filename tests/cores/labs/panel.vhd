-- The whole (7,4) lab. With SIX = 5, a digit shows 6 as 5.
library ieee;
use ieee.std_logic_1164.all;

entity encoder is
  port (d : in std_logic_vector(3 downto 0); c : out std_logic_vector(6 downto 0));
end;
architecture rtl of encoder is
begin
  c <= d(3 downto 1) & (d(1) xor d(2) xor d(3)) & d(0) & (d(0) xor d(2) xor d(3)) & (d(0) xor d(1) xor d(3));
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity decoder is
  port (r : in std_logic_vector(6 downto 0); d : out std_logic_vector(3 downto 0); syndrome : out std_logic_vector(2 downto 0));
end;
architecture rtl of decoder is
  signal s : std_logic_vector(2 downto 0);
  signal mended : std_logic_vector(6 downto 0);
begin
  s <= (r(3) xor r(4) xor r(5) xor r(6)) & (r(1) xor r(2) xor r(5) xor r(6)) & (r(0) xor r(2) xor r(4) xor r(6));
  each : for i in 0 to 6 generate
    mended(i) <= not r(i) when unsigned(s) = i + 1 else r(i);
  end generate;
  d <= mended(6 downto 4) & mended(2);
  syndrome <= s;
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity lab_top is
  generic (SIX : natural := 6);
  port (
    sw_data : in std_logic_vector(3 downto 0);
    sw_word : in std_logic_vector(6 downto 0);
    sel : in std_logic;
    led_n, hex0, hex1 : out std_logic_vector(6 downto 0));
end;
architecture rtl of lab_top is
  type shapes is array (0 to 15) of std_logic_vector(6 downto 0);
  constant LIT : shapes := (
    "0111111", "0000110", "1011011", "1001111", "1100110", "1101101", "1111101", "0000111",
    "1111111", "1101111", "1110111", "1111100", "0111001", "1011110", "1111001", "1110001");
  signal sent, received : std_logic_vector(6 downto 0);
  signal data : std_logic_vector(3 downto 0);
  signal position : std_logic_vector(2 downto 0);
begin
  e : entity work.encoder port map (sw_data, sent);
  received <= sw_word when sel = '1' else sent;
  d : entity work.decoder port map (received, data, position);
  led_n <= not sent;
  hex0 <= not LIT(SIX) when data = "0110" else not LIT(to_integer(unsigned(data)));
  hex1 <= not LIT(to_integer(unsigned(position)));
end;

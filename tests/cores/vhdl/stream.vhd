-- Right verdict: PASS. A (7,4) decoder with valid and ready, and a reset that is active low.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dec is
  port (clk, rst_n, in_valid, out_ready : in std_logic; in_code : in std_logic_vector(7 downto 1);
        in_ready, out_valid : out std_logic; out_data : out unsigned(3 downto 0));
end;
architecture rtl of dec is
  signal s : unsigned(2 downto 0);
  signal fixed : unsigned(7 downto 1);
  signal full, moves : std_logic;
begin
  s <= (in_code(4) xor in_code(5) xor in_code(6) xor in_code(7))
    & (in_code(2) xor in_code(3) xor in_code(6) xor in_code(7))
    & (in_code(1) xor in_code(3) xor in_code(5) xor in_code(7));
  bits : for i in fixed'range generate
    fixed(i) <= not in_code(i) when s = i else in_code(i);
  end generate;
  moves <= out_ready or not full;
  in_ready <= moves;
  out_valid <= full;
  process (clk, rst_n) begin
    if rst_n = '0' then
      full <= '0';
    elsif rising_edge(clk) then
      if moves = '1' then
        full <= in_valid;
        out_data <= fixed(7 downto 5) & fixed(3);
      end if;
    end if;
  end process;
end;

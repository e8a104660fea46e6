-- Right verdict: FAIL. The output is assigned only when there is an error.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity enc is port (data : in std_logic_vector(3 downto 0); code : out std_logic_vector(7 downto 1)); end;
architecture r of enc is begin
  code <= data(3) & data(2) & data(1) & (data(1) xor data(2) xor data(3)) & data(0) & (data(0) xor data(2) xor data(3)) & (data(0) xor data(1) xor data(3));
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity dec is port (code : in std_logic_vector(7 downto 1); data : out std_logic_vector(3 downto 0)); end;
architecture r of dec is
  signal s : std_logic_vector(2 downto 0);
  signal f : std_logic_vector(7 downto 1);
  signal q : std_logic_vector(3 downto 0);
begin
  s(2) <= code(4) xor code(5) xor code(6) xor code(7);
  s(1) <= code(2) xor code(3) xor code(6) xor code(7);
  s(0) <= code(1) xor code(3) xor code(5) xor code(7);
  process (code, s) begin
    f <= code;
    case s is
      when "011" => f(3) <= not code(3);
      when "101" => f(5) <= not code(5);
      when "110" => f(6) <= not code(6);
      when "111" => f(7) <= not code(7);
      when others => null;
    end case;
  end process;
  process (all) begin
    if s /= "000" then q <= f(7) & f(6) & f(5) & f(3); end if;
  end process;
  data <= q;
end;

-- Right verdict: PASS. The generic has no default, and `default` is a name only before VHDL-2008.
entity enc is
  generic (INVERTED : natural);
  port (d : in bit_vector(3 downto 0); c : out bit_vector(6 downto 0));
end;

architecture default of enc is
  signal flip : bit;
begin
  flip <= '1' when INVERTED = 1 else '0';
  c <= d & (d(1) xor d(2) xor d(3)) & (d(0) xor d(2) xor d(3)) & (d(0) xor d(1) xor d(3) xor flip);
end;

entity enc_tb is
end;

architecture bench of enc_tb is
  constant PLAIN : natural := 0;
begin
  u : entity work.enc generic map (INVERTED => PLAIN) port map (d => "0000", c => open);
end;

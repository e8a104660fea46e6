-- Right verdict: PASS, saying that `draft` was left out. A simulator takes the last architecture.
entity enc is
  port (d : in bit_vector(3 downto 0); c : out bit_vector(6 downto 0));
end;

architecture draft of enc is
begin
  c <= d & "000";
end;

architecture rtl of enc is
begin
  c <= d & (d(1) xor d(2) xor d(3)) & (d(0) xor d(2) xor d(3)) & (d(0) xor d(1) xor d(3));
end;

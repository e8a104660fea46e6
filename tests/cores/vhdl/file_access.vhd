-- Right verdict: PASS. The encoder reads its check rows from a file, and writes two logs.
library ieee; use ieee.std_logic_1164.all; use std.textio.all;
entity enc is
  generic (rows_name : string := "file_access.txt");
  port (data : in std_logic_vector(3 downto 0); code : out std_logic_vector(6 downto 0));
end;
architecture rtl of enc is
  type rows_type is array (0 to 2) of std_logic_vector(3 downto 0);
  file log : text open write_mode is "LOG";
  impure function load(name : string) return rows_type is
    file source : text open read_mode is name;
    file copy : text;
    variable row : line;
    variable bits : bit_vector(3 downto 0);
    variable rows : rows_type;
  begin
    file_open(copy, "LOG", write_mode);
    for index in rows'range loop
      readline(source, row);
      read(row, bits);
      rows(index) := to_stdlogicvector(bits);
    end loop;
    return rows;
  end;
  constant rows : rows_type := load(rows_name);
begin
  code(3 downto 0) <= data;
  checks : for index in rows'range generate
    code(4 + index) <= xor (data and rows(index));
  end generate;
  -- synthesis translate_off
  process (data)
    variable row : line;
  begin
    write(row, data);
    writeline(log, row);
    write(row, data);
    writeline(output, row);
  end process;
  -- synthesis translate_on
end;

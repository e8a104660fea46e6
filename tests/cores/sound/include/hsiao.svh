// Keeps a word of all zeros from being a codeword.
`define INVERTED 5'b01010

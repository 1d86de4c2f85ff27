//! Writes a vgarom board as Verilog or VHDL.

//! Second opinions on the Verilog, from other simulators and from the netlist.

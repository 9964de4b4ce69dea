//! Outside programs for quadprobe: their cache, Verilator, Yosys and nextpnr.

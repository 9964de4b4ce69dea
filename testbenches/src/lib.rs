//! Simulation, regression, proofs and mutation for the Verilog of quadprobe.

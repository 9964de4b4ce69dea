//! Formal proofs, run by SymbiYosys.

//! How the regression of the Verilog reports: on the screen, and as a page.

pub(crate) mod report;
pub(crate) mod verdicts;

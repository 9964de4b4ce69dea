//! The options of the commands that run the regression.

//! The fixed, rtl and soc engines.

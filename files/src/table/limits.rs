//! The limits on a table.

pub(crate) const MAX_COLUMNS: usize = 1024;
/// The header and the first row are looked for this far.
pub(super) const MAX_HEAD_LINES: usize = 2000;
pub(super) const MAX_HEAD_BYTES: usize = 1 << 20;

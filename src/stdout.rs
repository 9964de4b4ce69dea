//! Standard output.

use std::io::Write;

use crate::error::{Error, Result};

/// Writes `text` to standard output. Unlike `print!` it does not panic, and a reader that has
/// left, as `head` does, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::file("standard output", error))
        }
        _ => Ok(()),
    }
}

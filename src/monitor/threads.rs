//! What a thread needs in order to go on when another has failed.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks `mutex`, even if a thread has panicked in it: the other instruments are still worth watching.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Not `eprintln!`, which panics if standard error is closed or on a full disk.
pub(super) fn tell(news: impl Display) {
    writeln!(io::stderr(), "{news}").ok();
}

//! The reasons to doubt a reading, as the bits of one word.

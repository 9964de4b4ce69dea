//! Cutting a byte stream into lines, in bounded memory.

/// The longest reply, 256 raw frames, is under 15000 bytes.
const MAX_LINE_BYTES: usize = 32 * 1024;

/// One line from an instrument.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Text(String),
    /// Too long, or not printable ASCII, which is all that an instrument sends.
    Garbage,
}

#[derive(Default)]
pub(super) struct Lines {
    unread: Vec<u8>,
    /// The line in progress was too long and has been reported; its end is still to come.
    skipping: bool,
}

impl Lines {
    pub(super) fn extend(&mut self, bytes: &[u8]) {
        self.unread.extend_from_slice(bytes);
    }

    /// The next whole line that is not blank.
    pub(super) fn take(&mut self) -> Option<Line> {
        while let Some(end) = memchr::memchr2(b'\n', b'\r', &self.unread) {
            let line: String = self
                .unread
                .drain(..=end)
                .take(end)
                .map(char::from)
                .collect();
            if std::mem::take(&mut self.skipping) || line.is_empty() {
                continue;
            }
            let sound = end <= MAX_LINE_BYTES && line.chars().all(|c| (' '..='~').contains(&c));
            return Some(if sound {
                Line::Text(line)
            } else {
                Line::Garbage
            });
        }
        if self.unread.len() <= MAX_LINE_BYTES {
            return None;
        }
        self.unread.clear();
        (!std::mem::replace(&mut self.skipping, true)).then_some(Line::Garbage)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(bytes: &[u8], piece: usize) -> Vec<Line> {
        let mut lines = Lines::default();
        let mut found = Vec::new();
        for piece in bytes.chunks(piece) {
            lines.extend(piece);
            found.extend(std::iter::from_fn(|| lines.take()));
            assert!(lines.unread.len() <= MAX_LINE_BYTES);
        }
        found
    }

    #[test]
    fn each_bad_line_costs_one_line_however_the_bytes_arrive() {
        let long = vec![b'x'; 3 * MAX_LINE_BYTES];
        let bytes = [b"a\r\n\n\x1b[2J\nb\xff\n", &long[..], b"\nc\runfinished"].concat();
        let text = |text: &str| Line::Text(text.into());
        for piece in [61, 4096, bytes.len()] {
            let expected = [
                text("a"),
                Line::Garbage,
                Line::Garbage,
                Line::Garbage,
                text("c"),
            ];
            assert_eq!(cut(&bytes, piece), expected);
        }
    }
}

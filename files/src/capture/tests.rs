//! Rows arrive whole, in order and with their lines, however the bytes arrive.

use std::fmt::Write;
use std::io::{self, Cursor, Read};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::source::Source;

/// A pipe that delivers at most so many bytes at a time.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

fn open(bytes: impl Read + Send + 'static) -> Result<Capture> {
    let setup = Setup::parse("topology = 'slide'", "s.toml")?;
    let source = Source::new("c.csv", bytes, None)?;
    Capture::new(
        Opened::single(source, Path::new("-"), Some(&setup))?,
        &setup,
    )
}

/// Each row's line, channel and values.
type Row = (String, u32, Vec<f64>);

/// A table that mixes plain rows with every other kind of line.
fn mixed_table(count: usize) -> (String, Vec<Row>) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut text, mut rows, mut line) = ("channel,position_mm,u,note\n".to_owned(), Vec::new(), 2);
    for position in 0..count {
        let channel = random.random_range(0..2);
        let u = format!(
            "{:.*}",
            random.random_range(0..12),
            random.random_range(-9.0..9.0)
        );
        let (note, lines) = match random.random_range(0..20) {
            0 => ("\"two\r\nlines\"", 2),
            1 => ("\r\n# a comment", 2),
            2 => ("\"quoted\"", 1),
            _ => ("", 1),
        };
        let end = ["\n", "\r\n", "\r"][random.random_range(0..3)];
        write!(text, "{channel},{position},{u},{note}{end}").unwrap();
        rows.push((
            format!("c.csv line {line}:"),
            channel,
            vec![position as f64, u.parse().unwrap()],
        ));
        line += lines;
    }
    (text, rows)
}

#[test]
fn rows_do_not_depend_on_where_chunks_are_cut() {
    for (count, step) in [(400, 1), (1000, 7), (3000, 1000), (20_000, usize::MAX)] {
        let (text, expected) = mixed_table(count);
        let mut capture = open(Trickle(Cursor::new(text.into()), step)).unwrap();
        let mut rows = Vec::new();
        while let Some(block) = capture.next_block().unwrap() {
            let row = |(row, values): (usize, &[f64])| {
                (
                    block.error(row, "").to_string(),
                    block.channel,
                    values.to_vec(),
                )
            };
            rows.extend(block.rows().enumerate().map(row));
        }
        assert!(rows == expected, "{step} bytes at a time");
        assert!(capture.next_block().unwrap().is_none());
    }
}

#[test]
fn an_endless_line_is_refused() {
    let rows = Cursor::new("1,2\n".repeat(1000));
    let mut capture = open(rows.chain(io::repeat(b'1'))).unwrap();
    let error = std::iter::repeat_with(|| capture.next_block().map(|block| block.unwrap().channel))
        .find_map(Result::err);
    assert!(
        error
            .unwrap()
            .to_string()
            .contains("line 1001: the line is over the limit")
    );
}

#[test]
fn file_value_undoes_the_scaling() {
    let text = "topology = 'slide'\nfull_scale = 2\ninvert_q = true\n[columns]\nq = { scale = 4, offset = 1 }";
    let setup = Setup::parse(text, "s.toml").unwrap();
    assert_eq!(setup.file_value("q", 16384.0), -0.5);
    assert_eq!(setup.file_value("i", 16384.0), 1.0);
    assert_eq!(setup.file_value("position_mm", 7.0), 7.0);
}

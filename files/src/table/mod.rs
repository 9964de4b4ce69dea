//! Tables of numbers in text: CSV and TSV as spreadsheets, NumPy and oscilloscopes save them.
//!
//! The first lines settle the [`Layout`]. The rest is cut into chunks, which threads parse.

mod boundaries;
mod cells;
mod chunks;
mod digits;
mod header;
mod hints;
mod instruments;
mod layout;
mod limits;
mod notation;
mod plain;
mod plan;
mod preamble;
mod reader;
mod rows;
mod sample;
mod summary;

use encoding_rs::Encoding;

use self::chunks::Chunks;
pub(crate) use self::hints::Hints;
use self::layout::Layout;
pub(crate) use self::limits::MAX_COLUMNS;
use self::limits::{MAX_HEAD_BYTES, MAX_HEAD_LINES};
use self::plan::Plan;
use self::reader::TableReader;
use crate::column::{Column, RowReader};
use crate::error::{Error, Result};
use crate::source::Source;
use crate::text::{MAX_LINE_BYTES, long_line};
use crate::{number, text};

/// Lines that start like a number, after which the layout is taken to be clear.
const ENOUGH_ROWS: usize = 200;

/// A table whose layout is known and whose rows are still to be read.
pub(crate) struct Table {
    pub name: String,
    chunks: Chunks,
    pub layout: Layout,
    /// As far as the first lines show.
    pub encoding: &'static str,
}

impl Table {
    pub fn open(source: Source, encoding: &'static Encoding, hints: &Hints) -> Result<Self> {
        let name = source.name().to_owned();
        let mut chunks = Chunks::new(text::decoded(source, encoding));
        let (text, head) = read_head(&name, &mut chunks)?;
        let layout = Layout::detect(&name, &text[..head], hints)?;
        chunks.put_back(&text[layout.first_byte..]);
        let encoding = match str::from_utf8(&text[..head]) {
            Ok(_) => encoding.name(),
            Err(_) => "a legacy code page",
        };
        Ok(Self {
            name,
            chunks,
            layout,
            encoding,
        })
    }

    /// Starts to read `columns`, unscaled, from every row.
    pub fn read(self, columns: &[Column]) -> Result<Box<dyn RowReader>> {
        self.layout.check_alignment(&self.name, columns)?;
        let plan = Plan {
            layout: self.layout,
            picks: columns.to_vec(),
        };
        Ok(Box::new(TableReader::start(self.name, self.chunks, plan)?))
    }
}

/// Returns some text and the length of its head, which does not depend on how a pipe delivers it.
fn read_head(name: &str, chunks: &mut Chunks) -> Result<(Vec<u8>, usize)> {
    let (mut text, mut chunk) = (Vec::new(), Vec::new());
    let (mut head, mut rows) = (0, 0);
    for line in 1..=MAX_HEAD_LINES {
        if head == text.len() {
            let read = chunks.next(&mut chunk);
            read.map_err(|error| Error::file(name, error))?;
            text.extend_from_slice(&chunk);
        }
        let (length, next) = cells::first_line(&text[head..]);
        if length > MAX_LINE_BYTES {
            return Err(Error::line(name, line as u64, long_line()));
        }
        rows += usize::from(number::starts_as_one(&text[head..head + length]));
        head += next;
        if next == 0 || rows == ENOUGH_ROWS || head > MAX_HEAD_BYTES {
            break;
        }
    }
    Ok((text, head))
}

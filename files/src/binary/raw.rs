//! Samples with no header. Their type comes from the file's name or the setup, and their first
//! bytes must not plainly be of another.

use super::recording::Recording;
use crate::error::{Error, Result};
use crate::setup::{Setup, column_names};
use crate::source::Source;
use crate::word::Word;

/// Any bytes at all are valid samples, so a file is read as such only if its name says so. These
/// names give no type.
const UNTYPED_EXTENSIONS: [&str; 5] = ["raw", "bin", "dat", "iq", "pcm"];
const JUDGED_BYTES: usize = 8 << 10;
/// Fewer words than this show nothing.
const LEAST_WORDS: usize = 16;
/// Without a setup, a count of words after which any usual frame comes round again.
const ANY_FRAME: usize = 8;

/// The type that the file would have, if it is not text.
pub(crate) fn expected(extension: &str, is_stream: bool, setup: Option<&Setup>) -> Option<Word> {
    let is_untyped = is_stream || UNTYPED_EXTENSIONS.contains(&extension);
    let given = setup.and_then(|setup| setup.sample_format);
    given
        .or(Word::named(extension))
        .or(is_untyped.then_some(Word::INT16))
}

pub(crate) fn open(
    source: Source,
    word: Word,
    extension: &str,
    setup: Option<&Setup>,
    warnings: &mut Vec<String>,
) -> Result<Recording> {
    let name = source.name().to_owned();
    if let Some(named) = Word::named(extension).filter(|named| named.bytes != word.bytes) {
        let cause =
            format!("its name says {named} samples, but the setup's sample_format says {word}");
        return Err(Error::file(name, cause));
    }
    let width = setup.map(|setup| column_names(setup).len());
    let mut recording = Recording {
        word: word.in_raw_file(),
        ..Recording::new(&name, source, width.unwrap_or(1))
    };
    let bytes = recording.peek()?;
    let head = Head::new(&bytes, width.unwrap_or(ANY_FRAME) * word.bytes);
    let is_complex = setup.is_some_and(|setup| setup.sampling.is_none());
    let Some(cause) = head.objection(word, is_complex) else {
        return Ok(recording);
    };
    match setup.and_then(|setup| setup.sample_format) {
        Some(_) => warnings.push(format!("{cause}; they are read as sample_format says")),
        None => {
            return Err(Error::file(
                name,
                format!(
                    "{cause}; end the name with their type, or give sample_format in the setup"
                ),
            ));
        }
    }
    Ok(recording)
}

/// A file's first bytes.
struct Head<'a> {
    bytes: &'a [u8],
    /// Under the type that is assumed.
    frame_bytes: usize,
}

impl<'a> Head<'a> {
    /// Passes over the silence before a pulse.
    fn new(bytes: &'a [u8], frame_bytes: usize) -> Self {
        let silent = bytes
            .as_chunks::<8>()
            .0
            .iter()
            .take_while(|word| **word == [0; 8]);
        let bytes = &bytes[8 * silent.count()..];
        Self {
            bytes: &bytes[..bytes.len().min(JUDGED_BYTES)],
            frame_bytes,
        }
    }

    /// Whether the lower half of every double is empty, as it is in one that holds a short number.
    fn has_short_doubles(&self) -> bool {
        self.bytes
            .as_chunks::<8>()
            .0
            .iter()
            .all(|word| word[..4] == [0; 4])
    }

    fn numbers(&self, word: Word) -> Vec<f64> {
        let words = self.bytes.chunks_exact(word.bytes);
        words.map(|bytes| word.number(bytes)).collect()
    }

    /// Why these are plainly not samples of the `assumed` type.
    fn objection(&self, assumed: Word, is_complex: bool) -> Option<String> {
        let others = |names: &'static str| {
            names
                .split(' ')
                .filter_map(Word::named)
                .filter(move |&word| word != assumed)
        };
        if assumed.is_float() && self.sane_share(assumed).is_some_and(|share| share < 0.8) {
            return Some(format!(
                "the samples are not {assumed} numbers of any usual size"
            ));
        }
        // Steady integers can pass for floats. Floats that are taken for integers jump about.
        let is_float =
            |&word: &Word| self.sane_share(word) == Some(1.0) && self.jumps(assumed, word);
        let is_smoother = |&word: &Word| {
            let (own, other) = (self.roughness(assumed), self.roughness(word));
            !assumed.is_float() && other < 0.45 * own && own - other > 1.0
        };
        let floats = if self.has_short_doubles() {
            "f64"
        } else {
            "f32 f64"
        };
        let has_low_bytes = || assumed.bytes == 1 && is_complex && self.has_low_bytes();
        let found = (others(floats).find(is_float))
            .or_else(|| others("i16 i16_be u16 u8 i8").find(is_smoother))
            .or_else(|| has_low_bytes().then_some(Word::INT16))?;
        let kind = match found.bytes {
            // Their sign shows only where they cross zero.
            1 if assumed.bytes > 1 => "8-bit (u8 or i8)".into(),
            _ => format!("{found} ({})", found.name()),
        };
        Some(format!("the samples look like {kind}, not {assumed}"))
    }

    /// The share of the floats other than 0 that have a size that a sample could have.
    fn sane_share(&self, word: Word) -> Option<f64> {
        let mut numbers = self.numbers(word);
        numbers.retain(|&number| number != 0.0);
        let sane = numbers
            .iter()
            .filter(|number| (1e-12..1e7).contains(&number.abs()));
        (numbers.len() >= LEAST_WORDS).then(|| sane.count() as f64 / numbers.len() as f64)
    }

    /// Whether the `assumed` words behave as parts of a wider `float` would.
    fn jumps(&self, assumed: Word, float: Word) -> bool {
        let (numbers, lag) = (self.numbers(assumed), self.frame_bytes / assumed.bytes);
        if assumed.is_float() {
            let varies = steps(&numbers, lag, false).any(|size| size > 0.0);
            return assumed.bytes < float.bytes && varies && self.has_short_doubles();
        }
        let range = 2f64.powi(8 * assumed.bytes as i32);
        assumed.bytes < float.bytes && mean(steps(&numbers, lag, true)) > range / 32.0
    }

    /// About the bits a byte that it takes to note each word's step from an earlier frame.
    fn roughness(&self, word: Word) -> f64 {
        let numbers = self.numbers(word);
        // A short converter's word may stand at the top of a longer one.
        let bits = numbers.iter().fold(0, |bits, &number| bits | number as i64);
        let step = 2f64.powi(bits.trailing_zeros().min(32) as i32);
        let cost = |frames: usize| {
            let steps = steps(&numbers, frames * self.frame_bytes / word.bytes, false);
            mean(steps.map(|size| (1.0 + size / step).log2())) / word.bytes as f64
        };
        // Of NaN and a number, `min` gives the number.
        [2, 4].map(cost).into_iter().fold(f64::NAN, f64::min)
    }

    /// Whether every other byte is noise while the rest hold still, as in 16-bit words.
    fn has_low_bytes(&self) -> bool {
        let [low, high] = [0, 1].map(|first| {
            let bytes = self.bytes.iter().skip(first).step_by(2);
            let bytes: Vec<_> = bytes.map(|&byte| f64::from(byte)).collect();
            mean(steps(&bytes, self.frame_bytes, false).map(|size| size.min(256.0 - size)))
        });
        low > 0.5 && low > 16.0 * high
    }
}

/// The size of each number's step from the one `lag` before it.
fn steps(numbers: &[f64], lag: usize, skip_silence: bool) -> impl Iterator<Item = f64> {
    let pairs = numbers.iter().zip(numbers.iter().skip(lag));
    let heard = pairs.filter(move |(a, b)| !skip_silence || (**a != 0.0 && **b != 0.0));
    heard.map(|(a, b)| (a - b).abs())
}

/// NaN, which fails every comparison, if there are too few to tell.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    if count < LEAST_WORDS {
        f64::NAN
    } else {
        sum / count as f64
    }
}

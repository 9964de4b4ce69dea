//! The columns that a file offers, and rows read from them.

use crate::text::string;

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    Frequency,
    Time,
    Voltage,
    Other,
}

/// Each unit in millimetres, hertz, seconds or volts.
const UNITS: [(&str, Quantity, f64); 19] = [
    ("mm millimetre millimeter", Quantity::Length, 1.0),
    (
        "um µm μm micron micrometre micrometer",
        Quantity::Length,
        1e-3,
    ),
    ("cm centimetre centimeter", Quantity::Length, 10.0),
    ("m metre meter", Quantity::Length, 1e3),
    ("in inch inches", Quantity::Length, 25.4),
    ("hz hertz", Quantity::Frequency, 1.0),
    ("khz kilohertz", Quantity::Frequency, 1e3),
    ("mhz megahertz", Quantity::Frequency, 1e6),
    ("ghz gigahertz", Quantity::Frequency, 1e9),
    ("s sec second", Quantity::Time, 1.0),
    ("ms millisecond", Quantity::Time, 1e-3),
    ("us µs μs microsecond", Quantity::Time, 1e-6),
    ("ns nanosecond", Quantity::Time, 1e-9),
    ("v volt", Quantity::Voltage, 1.0),
    ("mv millivolt", Quantity::Voltage, 1e-3),
    ("uv µv μv microvolt", Quantity::Voltage, 1e-6),
    ("count lsb adc", Quantity::Other, 1.0),
    ("sequence value unit", Quantity::Other, 1.0),
    ("- a.u. au arb", Quantity::Other, 1.0),
];

/// Code pages in which a header may have been saved.
const CODE_PAGES: [&encoding_rs::Encoding; 10] = [
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::KOI8_R,
    encoding_rs::MACINTOSH,
    encoding_rs::SHIFT_JIS,
    encoding_rs::GBK,
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
];

/// `V` of `(V)` or `[V]`.
pub(crate) fn unbracketed(text: &str) -> &str {
    text.trim_matches(['(', ')', '[', ']', ' '])
}

/// Looks up a unit such as `mm`, `(V)` or `[GHz]`.
pub(crate) fn unit(text: &str) -> Option<(Quantity, f64)> {
    let text = unbracketed(text).to_lowercase();
    let singular = text.strip_suffix('s').filter(|word| word.len() > 3);
    let is_named = |name: &str| name == text || Some(name) == singular;
    let (_, quantity, factor) = UNITS
        .iter()
        .find(|(names, ..)| names.split(' ').any(is_named))?;
    Some((*quantity, *factor))
}

/// Splits `Position (mm)`, `position_mm`, `Position/mm` or `Position in mm` into the name and its unit.
pub(crate) fn split_unit(name: &str) -> (&str, Option<&str>) {
    let bracket = name
        .rfind(['(', '['])
        .filter(|_| name.ends_with([')', ']']));
    let last_word = || {
        let at = name.rfind(['_', ' ', '/', '-'])?;
        unit(&name[at + 1..]).map(|_| at)
    };
    match bracket.or_else(last_word) {
        Some(at) if at > 0 => {
            let unit = name[at + 1..].trim_end_matches([')', ']']);
            let stem = name[..at].trim_end();
            (stem.strip_suffix(" in").unwrap_or(stem), Some(unit))
        }
        _ => (name, None),
    }
}

/// A name without its case, spaces and punctuation.
pub(crate) fn fold(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// A column of a file. Its value is `cell × scale + offset`.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// What the file calls it, undecoded; the first name is the one shown.
    pub names: Vec<Vec<u8>>,
    /// From a row of units.
    pub unit: Option<String>,
    /// Its place in a row, from 0.
    pub cell: usize,
    pub scale: f64,
    pub offset: f64,
}

impl Column {
    pub fn new(cell: usize, name: impl Into<Vec<u8>>) -> Self {
        Self {
            names: vec![name.into()],
            unit: None,
            cell,
            scale: 1.0,
            offset: 0.0,
        }
    }

    /// A column known by its place alone, which users count from 1.
    pub fn numbered(cell: usize) -> Self {
        Self::new(cell, (cell + 1).to_string())
    }

    pub fn name(&self) -> String {
        string(&self.names[0]).into_owned()
    }

    /// The units in the column's name, which may have two, and in the row of units.
    pub fn stated_units(&self) -> Vec<String> {
        let name = self.name();
        let (stem, last) = split_unit(&name);
        let units = [split_unit(stem).1, last, self.unit.as_deref()];
        units.into_iter().flatten().map(String::from).collect()
    }

    /// Whether one of the column's names, in any code page, passes `test`.
    pub fn is_called(&self, test: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| {
            let in_page = |page: &&'static encoding_rs::Encoding| {
                test(&page.decode_without_bom_handling(name).0)
            };
            test(&string(name)) || (str::from_utf8(name).is_err() && CODE_PAGES.iter().any(in_page))
        })
    }
}

/// Consecutive rows of the columns that were asked for.
#[derive(Default)]
pub(crate) struct Rows {
    /// Row after row.
    pub values: Vec<f64>,
    /// Where each row is, counted on from `origin`: its line, or in a binary file its number.
    pub places: Vec<u32>,
    pub origin: u64,
}

impl Rows {
    pub fn place(&self, row: usize) -> u64 {
        self.origin + u64::from(self.places[row])
    }
}

/// A file's rows, a batch at a time.
pub(crate) trait RowReader: Send {
    /// The next batch, which is never empty. `spent` is an earlier one, for its memory.
    fn next_rows(
        &mut self,
        spent: Rows,
        warnings: &mut Vec<String>,
    ) -> crate::error::Result<Option<Rows>>;
}

//! The units that users' files state.

use encoding_rs::WINDOWS_1252;

use self::Quantity::{
    Angle, Decibels, Frequency, FullScaleDecibels, Length, Other, Power, PowerDecibels, Time,
    Voltage,
};
use crate::text::CODE_PAGES;

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    Frequency,
    Time,
    Voltage,
    Angle,
    Power,
    /// Over a power, which is the unit's factor.
    PowerDecibels,
    /// Over the ADC's full scale.
    FullScaleDecibels,
    /// Over one count or one volt.
    Decibels,
    Other,
}

impl Quantity {
    pub fn is_decibels(self) -> bool {
        matches!(self, PowerDecibels | FullScaleDecibels | Decibels)
    }

    /// Whether it tells how strong a signal is, with no sign.
    pub fn is_level(self) -> bool {
        self == Power || self.is_decibels()
    }
}

/// Each unit in millimetres, hertz, seconds, volts, degrees or watts. Decibels over a voltage are
/// taken across 50 ohms.
const UNITS: &[(&str, Quantity, f64)] = &[
    (
        "um µm μm micron micrometre micrometer мкм 微米 ㎛",
        Length,
        1e-3,
    ),
    (
        "mm millimetre millimeter millimètre мм 毫米 ㎜ ミリ",
        Length,
        1.0,
    ),
    (
        "cm centimetre centimeter centimètre zentimeter см 厘米 ㎝ センチ",
        Length,
        10.0,
    ),
    ("m metre meter mètre м 米", Length, 1e3),
    ("mil mils thou", Length, 0.0254),
    ("in inch inches zoll", Length, 25.4),
    ("ft foot feet", Length, 304.8),
    ("hz hertz гц 赫兹", Frequency, 1.0),
    ("khz kilohertz кгц 千赫", Frequency, 1e3),
    ("mhz megahertz мгц 兆赫 ㎒", Frequency, 1e6),
    ("ghz gigahertz ггц 吉赫 ㎓", Frequency, 1e9),
    ("s sec second с 秒", Time, 1.0),
    ("ms millisecond мс 毫秒", Time, 1e-3),
    ("us µs μs microsecond мкс 微秒", Time, 1e-6),
    ("ns nanosecond нс 纳秒", Time, 1e-9),
    ("v volt в 伏", Voltage, 1.0),
    ("mv millivolt мв 毫伏 ㎷", Voltage, 1e-3),
    ("uv µv μv microvolt мкв 微伏", Voltage, 1e-6),
    ("deg degree ° º grad град 度", Angle, 1.0),
    ("rad radian рад 弧度", Angle, 180.0 / std::f64::consts::PI),
    ("megawatt", Power, 1e6),
    ("kw kilowatt квт", Power, 1e3),
    ("w watt вт", Power, 1.0),
    ("mw milliwatt мвт", Power, 1e-3),
    ("uw µw μw microwatt мквт", Power, 1e-6),
    ("nw nanowatt", Power, 1e-9),
    ("dbw дбвт", PowerDecibels, 1.0),
    ("dbm dbmw дбм дбмвт", PowerDecibels, 1e-3),
    ("dbv дбв", PowerDecibels, 2e-2),
    ("dbmv дбмв", PowerDecibels, 2e-8),
    ("dbuv dbµv dbμv dbu dbµ dbμ дбмкв", PowerDecibels, 2e-14),
    ("dbfs", FullScaleDecibels, 1.0),
    ("db dbc dbr decibel дб 分贝", Decibels, 1.0),
    (
        "count lsb adc sequence value unit - a.u. au arb",
        Other,
        1.0,
    ),
];

const OPENING: [char; 4] = ['(', '[', '（', '【'];
const CLOSING: [char; 4] = [')', ']', '）', '】'];

/// `V` of `(V)` or `[V]`.
pub(crate) fn unbracketed(text: &str) -> &str {
    text.trim_matches(|c| c == ' ' || OPENING.contains(&c) || CLOSING.contains(&c))
}

/// Looks up a unit such as `mm`, `(V)` or `[GHz]`, in any code page.
pub(crate) fn unit(text: &str) -> Option<(Quantity, f64)> {
    let text = unbracketed(text);
    let in_other_page = || {
        // Text that is not UTF-8 was decoded as Windows-1252, which loses no byte.
        let (bytes, _, is_lossy) = WINDOWS_1252.encode(text);
        let mut pages = CODE_PAGES.iter().filter(|_| !is_lossy && !text.is_ascii());
        pages.find_map(|page| look_up(&page.decode_without_bom_handling(&bytes).0))
    };
    look_up(text).or_else(in_other_page)
}

fn look_up(text: &str) -> Option<(Quantity, f64)> {
    let text = match text {
        "MW" | "МВт" => "megawatt".into(),
        _ => text.to_lowercase(),
    };
    let short = text.strip_suffix('s').filter(|word| word.len() > 3);
    let short = short.or(text.strip_suffix('.'));
    let is_named = |name: &str| name == text || Some(name) == short;
    let (_, quantity, factor) = UNITS
        .iter()
        .find(|(names, ..)| names.split(' ').any(is_named))?;
    Some((*quantity, *factor))
}

/// Splits `Position (mm)`, `position_mm`, `Position/mm` or `Position in mm` into the name and its unit.
pub(crate) fn split_unit(name: &str) -> (&str, Option<&str>) {
    let bracket = name.rfind(OPENING).filter(|_| name.ends_with(CLOSING));
    let last_word = || {
        let at = name.rfind(['_', ' ', '/', '-', ',', '.'])?;
        unit(&name[at + 1..]).map(|_| at)
    };
    match bracket.or_else(last_word) {
        Some(at) if at > 0 => {
            let (stem, mut unit) = (name[..at].trim_end(), name[at..].chars());
            unit.next();
            let unit = unit.as_str().trim_end_matches(CLOSING);
            (stem.strip_suffix(" in").unwrap_or(stem), Some(unit))
        }
        _ => (name, None),
    }
}

/// A unit of decibels anywhere in a name: `dB(S21)`, `Level dBm CH1`, `LeveldBm`, `db0`. After a
/// number, as in `u (after 10 dB pad)`, it is no unit of the column.
pub(crate) fn decibels_in(name: &str) -> Option<&str> {
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    words.iter().enumerate().find_map(|(at, word)| {
        let start = word.rfind("dB").unwrap_or(0);
        let text = word[start..].trim_end_matches(|c: char| c.is_ascii_digit());
        let before = if start == 0 && at > 0 {
            words[at - 1]
        } else {
            &word[..start]
        };
        let is_amount = before.parse::<f64>().is_ok() && text.eq_ignore_ascii_case("db");
        (unit(text)?.0.is_decibels() && !is_amount).then_some(text)
    })
}

/// The amperes in a unit of current. It is in no table, since `Channel A` has no unit.
pub(crate) fn amperes(text: &str) -> Option<f64> {
    match unbracketed(text).to_lowercase().trim_end_matches('s') {
        "a" | "amp" | "ampere" | "а" => Some(1.0),
        "ma" | "ма" => Some(1e-3),
        _ => None,
    }
}

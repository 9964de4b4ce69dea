//! The rows of statistics that spreadsheets and pandas add under a table.

use crate::number;
use crate::text::{fold, string};

const STATISTICS: &str = "total totals grandtotal subtotal sum summary average avg ave mean median \
    std stdev stddev standarddeviation sd sigma variance var rms σ \
    summe gesamt mittel mittelwert somme moyenne suma promedio media сумма итого среднее 合计 平均";
/// These also label the positions of a slotted line, or its rows' numbers.
const EXTREMES: &str = "min max minimum maximum range count n pkpk";

/// Whether `cell` labels such a row. Extremes count only where no row has a label.
pub(super) fn is_label(cell: &[u8], with_extremes: bool) -> bool {
    if cell.len() > 40 || number::starts_as_one(cell) {
        return with_extremes && matches!(cell, b"25%" | b"50%" | b"75%");
    }
    let text = string(cell);
    let first_word = text.split([' ', '(', ':', '=']).next().unwrap_or_default();
    let extremes = EXTREMES.split(' ').filter(|_| with_extremes);
    let mut known = STATISTICS.split_whitespace().chain(extremes);
    let names = [fold(&text), fold(first_word)];
    known.any(|word| names.iter().any(|name| name == word))
}

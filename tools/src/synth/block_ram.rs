//! Changes what a RAM holds at power-up, in the text of a routed configuration.
//!
//! Synthesis cuts a RAM into columns, each one bit wide and at least 512 words deep, and spreads
//! them over block RAMs. If the RAM held random words, every column can be recognised by its bits.

use std::collections::HashMap;

use crate::error::{Error, Result};

/// The widths that a block RAM's port can have.
const WIDTHS: [usize; 6] = [1, 2, 4, 9, 18, 36];
/// A block is written as this many numbers of 9 bits, 8 to a line.
const NUMBERS: usize = 2048;
const SHALLOWEST: usize = 512;

/// `configuration` with `words` wherever it has the random words of `pattern`.
pub(super) fn replace(configuration: &str, pattern: &[u32], words: &[u32]) -> Result<String> {
    let mut swap = Swap::new(pattern, words);
    let sections: Vec<_> = configuration
        .split("\n.")
        .map(|text| swap.section(text))
        .collect();
    if swap.replaced_bits != 32 * pattern.len() {
        return Err(Error::check(
            "the routed design does not hold the processor's RAM in block RAMs",
        ));
    }
    Ok(sections.join("\n."))
}

struct Swap<'a> {
    pattern: &'a [u32],
    words: &'a [u32],
    /// The first word and the bit of each possible column, by its first 64 bits.
    columns: HashMap<u64, (usize, u32)>,
    replaced_bits: usize,
}

impl<'a> Swap<'a> {
    fn new(pattern: &'a [u32], words: &'a [u32]) -> Self {
        let starts = (0..pattern.len()).step_by(SHALLOWEST);
        let places = starts.flat_map(|start| (0..32).map(move |bit| (start, bit)));
        let keyed = places.map(|place| (signature(column(pattern, place)), place));
        Self {
            pattern,
            words,
            columns: keyed.collect(),
            replaced_bits: 0,
        }
    }

    fn section(&mut self, text: &str) -> String {
        let (title, body) = text.split_once('\n').unwrap_or_default();
        let numbers = body
            .split_whitespace()
            .map_while(|n| u32::from_str_radix(n, 16).ok());
        let mut numbers: Vec<_> = numbers.collect();
        if !title.starts_with("bram_init") || numbers.len() != NUMBERS {
            return text.into();
        }
        for width in WIDTHS {
            (0..width).for_each(|lane| self.lane(&mut numbers, width, lane));
        }
        let line = |numbers: &[u32]| {
            let numbers: Vec<_> = numbers.iter().map(|n| format!("{n:03x}")).collect();
            numbers.join(" ") + "\n"
        };
        format!(
            "{title}\n{}",
            numbers.chunks(8).map(line).collect::<String>()
        )
    }

    /// Replaces one data bit of a port `width` bits wide, if it is a column of the pattern.
    fn lane(&mut self, numbers: &mut [u32], width: usize, lane: usize) {
        // Narrow ports leave out each number's ninth bit.
        let used = if width < 9 { 8 } else { 9 };
        let cells = (lane..NUMBERS * used)
            .step_by(width)
            .map(|n| (n / used, n % used));
        let held = cells
            .clone()
            .map(|(number, bit)| numbers[number] >> bit & 1);
        let Some(&place) = self.columns.get(&signature(held.clone())) else {
            return;
        };
        if held.zip(column(self.pattern, place)).all(|(a, b)| a == b) {
            for ((number, bit), value) in cells.zip(column(self.words, place)) {
                numbers[number] = numbers[number] & !(1 << bit) | value << bit;
                self.replaced_bits += 1;
            }
        }
    }
}

fn column(words: &[u32], (start, bit): (usize, u32)) -> impl Iterator<Item = u32> {
    words[start..].iter().map(move |word| word >> bit & 1)
}

fn signature(bits: impl Iterator<Item = u32>) -> u64 {
    bits.take(64).fold(0, |sum, bit| sum << 1 | u64::from(bit))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::Job;
    use super::super::bitstream::{hex, pattern};
    use super::*;

    /// The configuration that the tools themselves make of a RAM with these words.
    fn routed(words: &[u32]) -> String {
        let verilog = format!(
            "module ram(input clk, input data, output reg parity);
                (* no_rw_check *) reg [31:0] words [0:{}];
                initial $readmemh(\"ram.hex\", words);
                reg [63:0] shifted; reg [31:0] word;
                always @(posedge clk) begin
                    shifted <= {{shifted, data}}; word <= words[shifted[13:0]]; parity <= ^word;
                    if (data) words[shifted[27:14]] <= shifted[63:32];
                end
            endmodule",
            words.len() - 1
        );
        let pins = [("clk", "G2"), ("data", "M1"), ("parity", "L4")];
        let pins = pins.map(|(port, site)| format!("LOCATE COMP \"{port}\" SITE \"{site}\";\n"));
        let files = vec![("ram.v".into(), verilog), ("ram.hex".into(), hex(words))];
        let job = Job {
            pins: Some(pins.concat()),
            ..Job::out_of_context("ram", files)
        };
        std::fs::read_to_string(job.route(&[1]).unwrap()[0].configuration()).unwrap()
    }

    fn contents(configuration: &str) -> BTreeSet<Vec<&str>> {
        let blocks = configuration
            .split("\n.")
            .filter(|text| text.starts_with("bram_init"));
        blocks
            .map(|text| text.split_whitespace().skip(2).collect())
            .collect()
    }

    #[test]
    fn a_swap_gives_what_the_tools_make_of_the_new_words() {
        // The board's whole RAM does not fit the small part on which this is routed.
        let pattern = pattern()[..1 << 14].to_vec();
        let words: Vec<_> = pattern
            .iter()
            .rev()
            .map(|word| word & word >> 1 | 1 << 31)
            .collect();
        let before = routed(&pattern);
        let swapped = replace(&before, &pattern, &words).unwrap();
        assert!(contents(&swapped) == contents(&routed(&words)));
        assert!(contents(&swapped) != contents(&before));
        assert!(replace(&swapped, &pattern, &words).is_err());
    }
}

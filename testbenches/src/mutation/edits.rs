//! The edits that make mutants: one operator or one constant each.

use std::fmt;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::harness::lexer::{Token, tokens};

/// One token of one file, replaced.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The line as it was, with the edit marked as `«old → new»`.
    pub marked_line: String,
    span: std::ops::Range<usize>,
    replacement: String,
}

impl Edit {
    fn new(file: &str, source: &str, token: Token, replacement: String) -> Self {
        let span = token.offset..token.offset + token.text.len();
        let before = source[..span.start]
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .trim_start();
        let after = source[span.end..].lines().next().unwrap_or_default();
        Self {
            file: file.into(),
            line: token.line_in(source),
            marked_line: format!("{before}«{} → {replacement}»{after}", token.text),
            span,
            replacement,
        }
    }

    pub(super) fn apply(&self, source: &mut String) {
        source.replace_range(self.span.clone(), &self.replacement);
    }
}

impl fmt::Display for Edit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{} line {}: {}",
            self.file, self.line, self.marked_line
        )
    }
}

/// One edit for each operator and each constant of `source`, but for the sizes in declarations, the
/// list of unused bits, and the values at power-up, on which nothing may depend after a reset.
pub(super) fn edits<'a>(file: &str, source: &'a str, rng: &mut impl Rng) -> Vec<Edit> {
    let mut context = Context::default();
    let edit = |token: Token<'a>| {
        let replacement = context
            .is_logic(token.text)
            .then(|| replacement(token.text, rng))??;
        Some(Edit::new(file, source, token, replacement))
    };
    tokens(source).filter_map(edit).collect()
}

/// Where in a statement the scan is.
#[derive(Default)]
struct Context<'a> {
    previous: [&'a str; 2],
    depth: usize,
    declaring: bool,
    is_inert: bool,
    assigned: bool,
}

impl<'a> Context<'a> {
    fn is_logic(&mut self, token: &'a str) -> bool {
        let is_assignment = matches!(token, "=" | "<=") && self.depth == 0 && !self.assigned;
        let is_event = token == "*" && self.previous == ["@", "("];
        self.previous = [self.previous[1], token];
        match token {
            "(" | "[" | "{" => self.depth += 1,
            ")" | "]" | "}" => self.depth = self.depth.saturating_sub(1),
            "input" | "output" | "wire" | "localparam" | "parameter" => self.declaring = true,
            "reg" | "initial" | "unused_bits" => self.is_inert = true,
            ";" if self.depth == 0 => *self = Self::default(),
            _ if is_assignment => (self.declaring, self.assigned) = (false, true),
            _ => {}
        }
        !(self.declaring || self.is_inert || is_assignment || is_event)
    }
}

fn replacement(token: &str, rng: &mut impl Rng) -> Option<String> {
    let choices: &[&str] = match token {
        "+" => &["-"],
        "-" | "*" => &["+"],
        "&" => &["|", "^"],
        "|" => &["&", "^"],
        "^" => &["&", "|"],
        "&&" => &["||"],
        "||" => &["&&"],
        "==" => &["!="],
        "!=" => &["=="],
        "<" => &["<=", ">="],
        "<=" => &["<", ">"],
        ">" => &[">=", "<="],
        ">=" => &[">", "<"],
        "<<" | "<<<" => &[">>"],
        ">>" => &["<<"],
        ">>>" => &[">>", "<<"],
        "~" | "!" => &[""],
        _ => return other_constant(token, rng),
    };
    choices.choose(rng).map(|&choice| choice.into())
}

/// A sized constant with one bit flipped, or a plain one moved by 1.
fn other_constant(token: &str, rng: &mut impl Rng) -> Option<String> {
    let token = token.replace('_', "");
    let Some((width, digits)) = token.split_once('\'') else {
        let value: u64 = token.parse().ok()?;
        return Some(
            if value > 0 && rng.random() {
                value - 1
            } else {
                value + 1
            }
            .to_string(),
        );
    };
    let (sign, digits) = digits.split_at(usize::from(digits.starts_with(['s', 'S'])));
    let (base, digits) = digits.split_at_checked(1)?;
    let radix = [2, 8, 10, 16]["bodh".find(&base.to_lowercase())?];
    let width = width.parse::<u32>().ok().filter(|&width| width > 0)?;
    let value =
        u128::from_str_radix(digits, radix).ok()? ^ 1 << rng.random_range(0..width.min(128));
    Some(match radix {
        10 => format!("{width}'{sign}d{value}"),
        _ => format!("{width}'{sign}h{value:x}"),
    })
}

#[test]
fn each_operator_and_constant_of_the_logic_has_one_edit() {
    use rand::SeedableRng;
    let source = "module m(input [3:0] a, output reg [3:0] y); // a + 1
        wire [1:0] n = ~a[0]; reg [1:0] r = 0; initial for (k = 0; k < 2; k = k + 1) w[k] = 0;
        always @(*) if (a <= 1'b1) y <= a + 1'sd0; endmodule";
    let edits = edits(
        "m.v",
        source,
        &mut rand_chacha::ChaCha8Rng::seed_from_u64(0),
    );
    let found: Vec<_> = edits
        .iter()
        .map(|edit| &source[edit.span.clone()])
        .collect();
    assert_eq!(found, ["~", "0", "<=", "1'b1", "+", "1'sd0"]);
    assert!(
        edits[0]
            .to_string()
            .starts_with("m.v line 2: wire [1:0] n = «~ → »a[0];")
    );
    let mut mutant = source.to_owned();
    [5, 4, 3].iter().for_each(|&n| edits[n].apply(&mut mutant));
    assert!(mutant.contains("1'h0) y <= a - 1'sd1;"), "{mutant}");
}

//! Just enough of Verilog's lexical rules to find modules, operators and constants.

/// Longest first, so that `<=` is not taken for `<`.
const OPERATORS: [&str; 16] = [
    "===", "!==", "<<<", ">>>", "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "+:", "-:", "**",
    "@*",
];

/// A word, a number, a string or a mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    /// Where it begins, in bytes.
    pub offset: usize,
}

impl Token<'_> {
    /// Its line of `source`, counted from 1.
    pub fn line_in(self, source: &str) -> usize {
        1 + source[..self.offset].matches('\n').count()
    }
}

/// The tokens of `source`, without comments and attributes.
pub(crate) fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = source;
    std::iter::from_fn(move || {
        rest = skip_blanks(rest);
        let offset = source.len() - rest.len();
        let text;
        (text, rest) = rest.split_at(token_length(rest)?);
        Some(Token { text, offset })
    })
}

fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            Some("(*") if !text.starts_with("(*)") => "*)",
            _ => return text,
        };
        text = text[2..].split_once(end).map_or("", |(_, rest)| rest);
    }
}

fn token_length(text: &str) -> Option<usize> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || "_$'`".contains(c);
    let first = text.chars().next()?;
    Some(if in_word(first) {
        text.find(|c| !in_word(c)).unwrap_or(text.len())
    } else if first == '"' {
        text[1..].find('"').map_or(text.len(), |end| end + 2)
    } else {
        let operator = OPERATORS
            .iter()
            .find(|operator| text.starts_with(**operator));
        operator.map_or(first.len_utf8(), |operator| operator.len())
    })
}

#[test]
fn comments_attributes_and_strings_hide_what_they_hold() {
    let source = "(* keep *) a<=8'shF /* + */ >>>Γ; // -\n@(*) \"x - y\" /* open";
    let found: Vec<_> = tokens(source).map(|token| token.text).collect();
    assert_eq!(
        found,
        [
            "a",
            "<=",
            "8'shF",
            ">>>",
            "Γ",
            ";",
            "@",
            "(",
            "*",
            ")",
            "\"x - y\""
        ]
    );
    assert_eq!(tokens(source).next().unwrap().offset, 11);
}

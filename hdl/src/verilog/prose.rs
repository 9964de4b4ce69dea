//! Turns a Rust doc comment into Verilog comment lines: ASCII, which every tool reads, and no wider
//! than the code.

use super::text::COLUMNS;

const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁿᵏ", "0123456789-+nk"];
const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉ₙₖ", "0123456789nk"];
#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('−', "-"), ('–', "-"), ('—', "--"), ('·', "*"), ('×', "x"), ('±', "+/-"), ('≤', "<="),
    ('≥', ">="), ('≠', "!="), ('≈', "~"), ('→', "->"), ('…', "..."), ('½', "1/2"), ('¼', "1/4"),
    ('√', "sqrt "), ('°', " deg"), ('′', "'"), ('’', "'"), ('⌊', "floor("), ('⌈', "ceil("),
    ('⌋', ")"), ('⌉', ")"), ('∞', "infinity"), ('µ', "u"), ('Σ', "sum "), ('Γ', "Gamma"),
    ('Δ', "Delta"), ('Ω', "ohm"), ('α', "alpha"), ('β', "beta"), ('ε', "epsilon"), ('θ', "theta"),
    ('λ', "lambda"), ('π', "pi"), ('σ', "sigma"), ('φ', "phi"), ('ψ', "psi"), ('ω', "omega"),
];
/// A comment that begins with one of these is an order to a tool.
const PRAGMAS: [&str; 4] = ["synthesis", "synopsys", "verilator", "pragma"];

/// The lines of `doc`, for a place `indent` columns from the left.
pub(crate) fn comment(doc: &str, indent: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for (n, part) in ascii(doc).split("```").enumerate() {
        if n % 2 == 1 {
            lines.extend(part.lines().skip(1).map(|line| format!("    {line}")));
            lines.push(String::new());
            continue;
        }
        for paragraph in part.split("\n\n").filter(|text| !text.trim().is_empty()) {
            let paragraph = without_links(paragraph.trim().trim_start_matches(['#', ' ']));
            for item in paragraph
                .replace("\n- ", "\0- ")
                .replace("\n| ", "\0| ")
                .split('\0')
            {
                lines.extend(filled(item, COLUMNS - indent - "// ".len()));
            }
            lines.push(String::new());
        }
    }
    lines.pop();
    let marked = |line: String| format!("// {line}").trim_end().to_owned();
    lines.into_iter().map(marked).collect()
}

fn filled(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= columns => *line += &format!(" {word}"),
            _ if PRAGMAS.contains(&word.to_lowercase().as_str()) => lines.push(format!("'{word}'")),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// ``[`Name`]`` and ``[`Name`](path)`` become `` `Name` ``.
fn without_links(text: &str) -> String {
    let link = text.split_once("[`");
    let Some((before, (name, mut rest))) = link.and_then(|(a, b)| Some((a, b.split_once("`]")?)))
    else {
        return text.to_owned();
    };
    if rest.starts_with('(') {
        rest = rest.split_once(')').map_or(rest, |(_, after)| after);
    }
    format!("{before}`{name}`{}", without_links(rest))
}

fn ascii(text: &str) -> String {
    let plain = |[from, to]: [&str; 2], c| to.chars().nth(from.chars().position(|s| s == c)?);
    let (mut out, mut is_raised) = (String::new(), false);
    for c in text.chars() {
        let raised = plain(SUPERSCRIPTS, c);
        if raised.is_some() && !is_raised {
            out.push('^');
        }
        is_raised = raised.is_some();
        match SYMBOLS.iter().find(|(symbol, _)| *symbol == c) {
            Some((_, spelling)) => out += spelling,
            None => out.push(raised.or(plain(SUBSCRIPTS, c)).unwrap_or(c)),
        }
    }
    out
}

#[test]
fn a_doc_comment_becomes_plain_text_that_fits() {
    let doc = "A [`Power`](crate::Power) is\n|z|² ≤ 2⁻¹⁵, see [`x`].\n\n# Steps\n\n\
               ```text\nw' = 2 · w\n```\n\n- one\n- two";
    let expected = "// A `Power` is |z|^2 <= 2^-15, see `x`.\n//\n// Steps\n//\n\
                    //     w' = 2 * w\n//\n// - one\n// - two";
    assert_eq!(comment(doc, 0).join("\n"), expected);
    let narrow = comment("Leave it to synthesis tools", COLUMNS - 21);
    assert_eq!(narrow, ["// Leave it to", "// 'synthesis' tools"]);
    assert!(comment("\n\n", 0).is_empty());
}

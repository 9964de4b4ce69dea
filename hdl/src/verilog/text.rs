//! Works on lines of Verilog: finds and replaces their names, and wraps them.

/// The longest line.
pub(super) const COLUMNS: usize = 120;
/// What a line may break before, loosest first. A comma or a condition's end comes before these.
const OPERATORS: [&str; 13] = [
    ":", "?", "||", "&&", "|", "^", "&", "==", "!=", "+", "-", "<<", ">>",
];

/// A name in a line.
pub(super) struct Mention<'a> {
    pub before: &'a str,
    pub name: &'a str,
    pub after: &'a str,
}

/// The names in `line`, keywords too, but not those in its comment nor those of an instance's ports.
pub(super) fn mentions(line: &str) -> impl Iterator<Item = Mention<'_>> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || "_.$'`".contains(c);
    let (code, mut end) = (line.split("//").next().unwrap_or_default(), 0);
    let words = std::iter::from_fn(move || {
        let start = end + code[end..].find(in_word)?;
        end = code[start..]
            .find(|c| !in_word(c))
            .map_or(code.len(), |n| start + n);
        Some(Mention {
            before: &line[..start],
            name: &line[start..end],
            after: &line[end..],
        })
    });
    words.filter(|word| {
        word.name
            .starts_with(|c: char| c.is_alphabetic() || c == '_')
    })
}

/// `line` with the names replaced for which `new` gives a text.
pub(super) fn replaced<'a>(line: &str, new: impl Fn(&str) -> Option<&'a str>) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for mention in mentions(line) {
        if let Some(new) = new(mention.name) {
            text += &line[done..mention.before.len()];
            text += new;
            done = line.len() - mention.after.len();
        }
    }
    text + &line[done..]
}

/// The two sides of `assign target = value;`.
pub(super) fn assignment(line: &str) -> Option<(&str, &str)> {
    let sides = line.strip_prefix("assign ")?.strip_suffix(';')?;
    sides.split_once(" = ").filter(|_| !sides.contains(';'))
}

/// `line` as lines of at most [`COLUMNS`], broken where its expression binds least.
pub(super) fn wrapped(line: &str) -> Vec<String> {
    if line.len() <= COLUMNS || line.contains("//") {
        return vec![line.to_owned()];
    }
    let code = line.trim_start();
    let margin = &line[..line.len() - code.len()];
    let breaks = breaks(code);
    let Some(loosest) = breaks.iter().map(|(_, binding)| *binding).min() else {
        return vec![line.to_owned()];
    };
    let ends = breaks.iter().filter(|(_, binding)| *binding == loosest);
    let (mut lines, mut start): (Vec<String>, _) = (Vec::new(), 0);
    for end in ends.map(|(at, _)| *at).chain([code.len()]) {
        let piece = code[start..end].trim();
        match lines.last_mut() {
            // Each choice of a chain of `?:` has its own line.
            Some(last) if last.len() + 1 + piece.len() <= COLUMNS && !piece.starts_with(':') => {
                *last += &format!(" {piece}");
            }
            Some(_) => lines.push(format!("{margin}    {piece}")),
            None => lines.push(format!("{margin}{piece}")),
        }
        start = end;
    }
    lines.iter().flat_map(|line| wrapped(line)).collect()
}

/// Each space outside a string, with how tightly it binds: its depth in brackets, then its rank.
fn breaks(code: &str) -> Vec<(usize, (isize, usize))> {
    let (mut found, mut depth, mut in_string) = (Vec::new(), 0, false);
    for (at, c) in code.char_indices() {
        in_string ^= c == '"';
        depth += isize::from("({[".contains(c)) - isize::from(")}]".contains(c));
        if c != ' ' || in_string {
            continue;
        }
        let (before, after) = (&code[..at], &code[at + 1..]);
        let next = after.split(' ').next().unwrap_or_default();
        let is_name = next.starts_with(char::is_alphabetic);
        let binding = match OPERATORS.iter().position(|operator| *operator == next) {
            Some(rank) => (depth, 1 + rank),
            None if before.ends_with(',') => (depth, 0),
            None if before.ends_with(')') && is_name && next != "begin" => (depth, 0),
            None => (isize::MAX, 0),
        };
        found.push((at, binding));
    }
    found
}

#[test]
fn only_whole_names_of_nets_are_replaced() {
    let line = ".a(a + ab + 4'd1 + $signed(d1[3])), // a";
    let new = |name: &str| ["a", "d1", "signed"].contains(&name).then_some("x");
    assert_eq!(
        replaced(line, new),
        ".a(x + ab + 4'd1 + $signed(x[3])), // a"
    );
}

#[test]
fn a_long_line_breaks_at_its_loosest_operator() {
    let [a, b, c] = ["a", "b", "c"].map(|letter| letter.repeat(40));
    assert_eq!(
        wrapped(&format!("  assign y = ({a} + 1) | ({b} + {c});")),
        [
            format!("  assign y = ({a} + 1)"),
            format!("      | ({b} + {c});")
        ]
    );
    assert_eq!(
        wrapped(&format!("y <= s ? {a} : t ? {b} : {c};")),
        [
            format!("y <= s ? {a}"),
            format!("    : t ? {b}"),
            format!("    : {c};")
        ]
    );
}

//! A core that was generated with `--prefix`. The benches know its modules by their usual names.

use std::collections::BTreeSet;

use super::lexer::tokens;
use super::sources::Sources;

/// Gives the core's modules their usual names. Files and lines stay as they are.
pub(super) fn remove(sources: &mut Sources) -> Result<(), String> {
    let modules: BTreeSet<_> = sources.modules().into_keys().map(str::to_owned).collect();
    // A user's own module may end in `_core` too, but has no intake beside it.
    let prefixes: Vec<_> = (modules.iter())
        .filter_map(|module| module.strip_suffix("_core"))
        .filter(|prefix| modules.contains(&format!("{prefix}_intake")))
        .collect();
    let prefix = match prefixes[..] {
        [] => return Ok(()),
        [only] => format!("{only}_"),
        [first, second, ..] => {
            return Err(format!(
                "holds both {first}_core and {second}_core; generate each into a folder of its own"
            ));
        }
    };
    for text in sources.0.values_mut() {
        let named =
            tokens(text).filter(|t| t.text.starts_with(&prefix) && modules.contains(t.text));
        let starts: Vec<_> = named.map(|token| token.offset).collect();
        for start in starts.into_iter().rev() {
            text.replace_range(start..start + prefix.len(), "quadprobe_");
        }
    }
    Ok(())
}

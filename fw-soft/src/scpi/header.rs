//! Headers, and how they match patterns such as `[SENSe]:AVERage:COUNt?`.

use super::error::{Error, Result};

/// More nodes than any command has.
const MAX_NODES: usize = 6;

/// The nodes of a header from the root. The default is the root itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Header<'a> {
    nodes: [&'a [u8]; MAX_NODES],
    len: usize,
    query: bool,
}

impl<'a> Header<'a> {
    /// The header `text`, continued from this path unless it starts with a colon.
    pub fn join(mut self, text: &'a [u8]) -> Result<Self> {
        let (text, query) = text
            .strip_suffix(b"?")
            .map_or((text, false), |rest| (rest, true));
        let relative = text
            .strip_prefix(b":")
            .inspect(|_| self.len = 0)
            .unwrap_or(text);
        for node in relative.split(|&byte| byte == b':') {
            *self
                .nodes
                .get_mut(self.len)
                .ok_or(Error::UNDEFINED_HEADER)? = node;
            self.len += 1;
        }
        Ok(Self { query, ..self })
    }

    /// The path that the next header on the line continues from.
    pub fn parent(self) -> Self {
        Self {
            len: self.len.saturating_sub(1),
            ..self
        }
    }

    pub fn is_query(&self) -> bool {
        self.query
    }

    /// Whether this is a form of `pattern`, whose optional nodes are in brackets, or with `or_query`
    /// the query that goes with it.
    #[inline]
    pub fn matches(&self, pattern: &str, or_query: bool) -> bool {
        let pattern = pattern.as_bytes();
        // Most patterns fall at their first or last character, which is quick to see.
        let initial = self.nodes[0].first().map(u8::to_ascii_uppercase);
        let plausible = pattern.first() == initial.as_ref() || pattern.starts_with(b"[");
        plausible
            && (or_query || pattern.ends_with(b"?") == self.query)
            && self.nodes_match(pattern)
    }

    fn nodes_match(&self, pattern: &[u8]) -> bool {
        let mut nodes = &self.nodes[..self.len];
        for part in pattern
            .strip_suffix(b"?")
            .unwrap_or(pattern)
            .split(|&byte| byte == b':')
        {
            let (name, optional) = match part {
                [b'[', name @ .., b']'] => (name, true),
                name => (name, false),
            };
            match nodes {
                [node, rest @ ..] if is_form_of(node, name) => nodes = rest,
                _ if optional => {}
                _ => return false,
            }
        }
        nodes.is_empty()
    }
}

/// The part of a mnemonic before its first small letter.
pub(crate) fn short_form(name: &[u8]) -> &[u8] {
    &name[..name
        .iter()
        .position(u8::is_ascii_lowercase)
        .unwrap_or(name.len())]
}

/// Whether `text` is the short or the long form of `name`, in any case.
pub(super) fn is_form_of(text: &[u8], name: &[u8]) -> bool {
    let is_prefix = text.len() <= name.len()
        && text
            .iter()
            .zip(name)
            .all(|(a, b)| a.eq_ignore_ascii_case(b));
    is_prefix && (text.len() == name.len() || text.len() == short_form(name).len())
}

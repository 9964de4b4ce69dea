//! Warnings, gathered so that a sweep gives each kind once and a refusal stays one line.

use std::io::Write;

use super::reading::Key;

/// The first warning of each kind, and how many more there were.
#[derive(Debug, Default)]
pub(super) struct Warnings(Vec<Warning>);

#[derive(Debug)]
struct Warning {
    kind: &'static str,
    /// `None` once it has been taken.
    text: Option<String>,
    more: usize,
}

impl Warnings {
    pub(super) fn add(&mut self, kind: &'static str, text: impl FnOnce() -> String) {
        match self.0.iter_mut().find(|warning| warning.kind == kind) {
            Some(warning) => warning.more += 1,
            None => self.0.push(Warning {
                kind,
                text: Some(text()),
                more: 0,
            }),
        }
    }

    /// The reflected wave at `key` is much stronger than the incident one.
    pub(super) fn reversed(&mut self, key: Key) {
        self.add("reversed", || {
            format!(
                "{key}: more comes back than goes in; if the load is passive, check invert_q, and \
                 that positions are measured from the load"
            )
        });
    }

    /// Adds warnings that are each of their own kind.
    pub(super) fn extend(&mut self, texts: &[String]) {
        let single = |text: &String| Warning {
            kind: "",
            text: Some(text.clone()),
            more: 0,
        };
        self.0.extend(texts.iter().map(single));
    }

    /// The kinds that are new since the last call.
    pub(super) fn take(&mut self) -> Vec<String> {
        let line = |warning: &mut Warning| match (warning.text.take()?, warning.more) {
            (text, 0) => Some(text),
            (text, more) => Some(format!("{text} (and {more} more like it)")),
        };
        self.0.iter_mut().filter_map(line).collect()
    }
}

/// Writes to standard error, where a failure has nowhere to be reported.
pub(crate) fn print(warnings: Vec<String>) {
    for warning in warnings {
        let _ = writeln!(
            std::io::stderr(),
            "warning: {}",
            crate::error::Error::input(warning)
        );
    }
}

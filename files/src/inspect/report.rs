//! The findings of `inspect`, as text or JSON.

use serde_json::{Map, Value, json};

use crate::error::Error;
use crate::text::quoted;

/// The range of a column's values.
pub(super) struct Span {
    pub name: String,
    /// The file's name for one of our columns.
    pub source: Option<String>,
    pub unit: Option<String>,
    pub min: f64,
    pub max: f64,
    pub sum: f64,
    /// Of the cells that have a finite number.
    pub count: u64,
}

impl Span {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            source: None,
            unit: None,
            min: f64::INFINITY,
            max: f64::NEG_INFINITY,
            sum: 0.0,
            count: 0,
        }
    }

    fn label(&self) -> String {
        let source = self.source.iter().filter(|source| **source != self.name);
        let notes = source.chain(&self.unit).map(|note| format!(" ({note})"));
        printable(&(self.name.clone() + &notes.collect::<String>()))
    }
}

/// What was understood of a file.
pub struct Report {
    pub(super) facts: Vec<(&'static str, Value)>,
    pub(super) columns: Vec<Span>,
    pub(super) warnings: Vec<String>,
    rows: u64,
}

impl Report {
    pub(super) fn new(file: &str, format: &str) -> Self {
        Self {
            facts: vec![("file", json!(file)), ("format", json!(format))],
            columns: Vec::new(),
            warnings: Vec::new(),
            rows: 0,
        }
    }

    pub(super) fn add_row(&mut self, values: impl IntoIterator<Item = f64>) {
        self.rows += 1;
        for (span, value) in self
            .columns
            .iter_mut()
            .zip(values)
            .filter(|(_, value)| value.is_finite())
        {
            span.count += 1;
            span.min = span.min.min(value);
            span.max = span.max.max(value);
            span.sum += value;
        }
    }

    pub(super) fn warn_of_gaps(&mut self, file: &str) {
        for span in self.columns.iter().filter(|span| span.count < self.rows) {
            let (name, gaps) = (quoted(&span.name), self.rows - span.count);
            let cause = format!(
                "column {name} has no number in {gaps} of its rows, so it cannot be measured"
            );
            self.warnings.push(Error::file(file, cause).to_string());
        }
    }

    fn rows(&self) -> Option<(&'static str, Value)> {
        (!self.columns.is_empty()).then(|| ("rows", json!(self.rows)))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// One line of JSON.
    pub fn json(&self) -> String {
        let facts = self.facts.iter().cloned().chain(self.rows());
        let mut object: Map<_, _> = facts.map(|(key, value)| (key.to_owned(), value)).collect();
        let column = |span: &Span| {
            json!({
                "name": span.name,
                "source": span.source,
                "unit": span.unit,
                "min": span.min,
                "max": span.max,
                "mean": span.sum / span.count as f64,
            })
        };
        object.insert("columns".into(), self.columns.iter().map(column).collect());
        object.insert("warnings".into(), json!(self.warnings));
        format!("{}\n", Value::Object(object))
    }

    /// A page for people.
    pub fn text(&self) -> String {
        let facts = self.facts.iter().cloned().chain(self.rows());
        let facts = facts.map(|(key, value)| (key.replace('_', " "), plain(&value)));
        let facts = facts.filter(|(_, value)| !value.is_empty());
        let mut lines: Vec<_> = facts
            .map(|(key, value)| format!("{key:<20}{value}"))
            .collect();
        if let Some(width) = self
            .columns
            .iter()
            .map(|span| span.label().chars().count())
            .max()
        {
            let width = width.max(6);
            let line = |label: &str, [min, max, mean]: [String; 3]| {
                format!("{label:<width$} {min:>13} {max:>13} {mean:>13}")
            };
            lines.extend([
                String::new(),
                line("column", ["min", "max", "mean"].map(String::from)),
            ]);
            lines.extend(self.columns.iter().map(|span| {
                let values = [span.min, span.max, span.sum / span.count as f64];
                line(&span.label(), values.map(six_digits))
            }));
        }
        lines.extend(
            self.warnings
                .iter()
                .map(|warning| format!("warning: {warning}")),
        );
        lines.join("\n") + "\n"
    }
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => printable(text),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        Value::Object(keys) => {
            let set = keys.iter().filter(|(_, value)| !value.is_null());
            let set: Vec<_> = set.map(|(key, value)| format!("{key} = {value}")).collect();
            set.join(", ")
        }
        other => other.to_string(),
    }
}

/// A file's names must not drive the terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn six_digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        true => format!("{rounded}"),
        false => format!("{rounded:e}"),
    }
}

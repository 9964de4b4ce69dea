//! The doc comments of the blocks and their fields, as `build.rs` collected them.

use super::tree::{Net, Wire};

/// A struct in this crate's sources.
struct Definition {
    file: &'static str,
    /// The file's `//!` comment.
    header: &'static str,
    name: &'static str,
    doc: &'static str,
    /// For a block, the name in its title.
    module: Option<&'static str>,
    fields: &'static [Field],
}

struct Field {
    name: &'static str,
    /// The type, with spaces between its tokens.
    kind: &'static str,
    doc: &'static str,
}

const DEFINITIONS: &[Definition] = include!(concat!(env!("OUT_DIR"), "/definitions.rs"));

impl Definition {
    fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}

/// The comments of one block. A block from another crate has none.
#[derive(Clone, Copy)]
pub(super) struct Comments(Option<&'static Definition>);

impl Comments {
    pub fn of(module: &str) -> Self {
        Self(DEFINITIONS.iter().find(|d| d.module == Some(module)))
    }

    /// The file's comment, and the block's own.
    pub fn header(self) -> String {
        self.0.map_or(String::new(), |block| {
            // In Rust this tells the circuit from the model beside it.
            let own = block.doc.trim_start_matches("The circuit.").trim();
            format!("{}\n\n{own}", block.header)
        })
    }

    /// The comment of the field that `key` begins with; for an array, only at its first element.
    pub fn field(self, key: &str) -> &'static str {
        let is_first = key.split('$').all(|part| part == "0" || !is_index(part));
        let field = self.outermost(key).filter(|_| is_first);
        field.map_or("", |field| field.doc)
    }

    /// The comment of the whole struct or interface that a port's net is part of, and that
    /// of the net by itself. The first is empty for a plain signal.
    pub fn port(self, wire: &Wire, net: &Net) -> (String, &'static str) {
        let Some(outer) = self.outermost(&wire.key) else {
            return (String::new(), "");
        };
        let member = wire.key.split('$').skip(1).find(|part| !is_index(part));
        let group = match outer.doc {
            "" => String::new(),
            doc => format!("{}_*: {doc}", outer.name),
        };
        match (&net.field, member) {
            (Some((owner, field)), _) => (group, self.member(owner, field)),
            (None, Some(member)) => (group, self.member(outer.kind, member)),
            (None, None) => (String::new(), outer.doc),
        }
    }

    fn outermost(self, key: &str) -> Option<&'static Field> {
        self.0?.field(key.split('$').next()?)
    }

    /// The comment of a field of the struct that `kind` names. Of namesakes, the nearest is meant.
    fn member(self, kind: &str, field: &str) -> &'static str {
        let home = self.0.map_or("", |block| block.file);
        let nearness = |file: &str| {
            let pairs = file.bytes().zip(home.bytes());
            pairs.take_while(|(a, b)| a == b).count()
        };
        DEFINITIONS
            .iter()
            .filter(|owner| kind.split(' ').any(|word| word == owner.name))
            .filter_map(|owner| Some((nearness(owner.file), owner.field(field)?.doc)))
            .max()
            .map_or("", |(_, doc)| doc)
    }
}

fn is_index(part: &str) -> bool {
    part.starts_with(|c: char| c.is_ascii_digit())
}

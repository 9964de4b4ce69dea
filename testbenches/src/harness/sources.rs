//! The Verilog under test.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use quadprobe_tools::verilator::Design;
use quadprobe_tools::{self as tools, Error, Result};

use super::lexer::{Token, tokens};

/// A generated file is some tens of kilobytes, a netlist some megabytes.
const MAX_FILE_BYTES: u64 = 32 << 20;
const EXTENSIONS: [&str; 4] = ["v", "sv", "vh", "svh"];

/// Texts by file name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sources(pub BTreeMap<String, String>);

/// A line of a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub module: String,
    pub file: String,
    pub line: usize,
}

/// The file of each module, and the files whose modules each file uses.
pub(crate) struct Hierarchy<'a> {
    sources: &'a Sources,
    modules: BTreeMap<&'a str, &'a str>,
    uses: BTreeMap<&'a str, BTreeSet<&'a str>>,
}

impl Hierarchy<'_> {
    /// As [`Sources::subset`].
    pub fn subset(&self, module: &str) -> Option<Sources> {
        let mut pending = vec![*self.modules.get(module)?];
        // A file without a module holds macros or functions for the others.
        let has_module = |name: &&str| self.modules.values().any(|file| file == name);
        pending.extend(self.uses.keys().copied().filter(|name| !has_module(name)));
        let mut needed = BTreeSet::new();
        while let Some(file) = pending.pop() {
            if needed.insert(file) {
                pending.extend(&self.uses[file]);
            }
        }
        let file = |name: &str| (name.into(), self.sources.0[name].clone());
        Some(Sources(needed.into_iter().map(file).collect()))
    }
}

impl Sources {
    /// The Verilog files that lie directly in `folder`.
    pub fn read(folder: &Path) -> Result<Self> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(folder).map_err(|cause| Error::file(folder, cause))? {
            let path = entry.map_err(|cause| Error::file(folder, cause))?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_verilog = path
                .extension()
                .is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known));
            // Editors and archivers leave hidden files that only look like Verilog.
            if is_verilog && !name.starts_with('.') {
                files.insert(name.into_owned(), read_text(&path)?);
            }
        }
        let sources = Self(files);
        let modules = sources.modules();
        if let Some((module, file)) = sources
            .definitions()
            .find(|(module, file)| modules[module] != *file)
        {
            let cause = format!(
                "module {module} is in both {file} and {}; remove one",
                modules[module]
            );
            return Err(Error::file(folder, cause));
        }
        Ok(sources)
    }

    /// The file that defines each module.
    pub fn modules(&self) -> BTreeMap<&str, &str> {
        self.definitions().collect()
    }

    fn definitions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|(name, text)| {
            let pairs = words(text).zip(words(text).skip(1));
            pairs.filter_map(move |(keyword, module)| {
                (keyword == "module").then_some((module, name.as_str()))
            })
        })
    }

    /// `module` with only the files that it needs, so that an edit elsewhere does not rebuild it.
    pub fn subset(&self, module: &str) -> Option<Self> {
        self.hierarchy().subset(module)
    }

    /// Which files use which. Finding that out takes a reading of them all.
    pub fn hierarchy(&self) -> Hierarchy<'_> {
        let modules = self.modules();
        let used = |text| {
            words(text)
                .filter_map(|word| modules.get(word).copied())
                .collect()
        };
        let uses = (self
            .0
            .iter()
            .map(|(name, text)| (name.as_str(), used(text))))
        .collect();
        Hierarchy {
            sources: self,
            modules,
            uses,
        }
    }

    /// Where each module first differs from its namesake in `original`, comments and layout apart.
    pub(super) fn differences(&self, original: &Self) -> Vec<Place> {
        let originals = original.modules();
        let difference = |(module, file): (&str, &str)| {
            let (text, before) = (&self.0[file], &original.0[*originals.get(module)?]);
            let pairs = body(text, module).zip(body(before, module));
            let (token, _) = pairs
                .take_while(|(now, then)| [now.text, then.text] != ["endmodule"; 2])
                .find(|(now, then)| now.text != then.text)?;
            Some(Place {
                module: module.into(),
                file: file.into(),
                line: token.line_in(text),
            })
        };
        self.definitions().filter_map(difference).collect()
    }

    /// The modules that have an instance of `module`.
    pub fn parents(&self, module: &str) -> Vec<&str> {
        let holds = |parent: &str, file: &str| {
            let items = body(&self.0[file], parent).skip(1).map(|token| token.text);
            items
                .take_while(|word| *word != "endmodule")
                .any(|word| word == module)
        };
        let parents = self
            .definitions()
            .filter(|(parent, file)| holds(parent, file));
        parents.map(|(parent, _)| parent).collect()
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let mut files = self.0.iter();
        files.try_for_each(|(name, text)| tools::write(&folder.join(name), text))
    }

    /// The files to compile. The others are there to be included.
    pub fn compiled(&self) -> impl Iterator<Item = &str> {
        let names = self.0.keys().map(String::as_str);
        names.filter(|name| name.ends_with(".v") || name.ends_with(".sv"))
    }

    /// Puts `items` at the end of `module`, if there is one.
    pub fn append(&mut self, module: &str, items: &str) {
        for text in self.0.values_mut() {
            let end = body(text, module).find(|token| token.text == "endmodule");
            if let Some(offset) = end.map(|token| token.offset) {
                text.insert_str(offset, &format!("\n{items}"));
            }
        }
    }

    pub fn design(&self, top: &str) -> Design {
        Design::new(top).files(&self.subset(top).as_ref().unwrap_or(self).0)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    tokens(text).map(|token| token.text)
}

/// The tokens of `text` from the name in `module`'s header on.
fn body<'a>(text: &'a str, module: &str) -> impl Iterator<Item = Token<'a>> {
    let pairs = tokens(text).zip(tokens(text).skip(1));
    pairs
        .skip_while(move |(keyword, name)| [keyword.text, name.text] != ["module", module])
        .map(|(_, token)| token)
}

fn read_text(path: &Path) -> Result<String> {
    let file = path.metadata().map_err(|cause| Error::file(path, cause))?;
    if !file.is_file() || file.len() > MAX_FILE_BYTES {
        return Err(Error::file(
            path,
            format_args!("not a file of at most {} MB", MAX_FILE_BYTES >> 20),
        ));
    }
    let bytes = fs::read(path).map_err(|cause| Error::file(path, cause))?;
    Ok(String::from_utf8_lossy(&bytes)
        .trim_start_matches('\u{feff}')
        .into())
}

//! Collects the circuits' doc comments, which the printer carries into the Verilog.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use quote::ToTokens;
use syn::{Attribute, Item, ItemStruct, Lit, Meta};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut table = String::new();
    for path in sources(Path::new("src"))? {
        let text = fs::read_to_string(&path)?;
        // A syntax error is for the compiler to report.
        if let Some(Ok(file)) = text.contains("Logic").then(|| syn::parse_file(&text)) {
            describe(&path, &file, &mut table)?;
        }
    }
    let output = PathBuf::from(env::var("OUT_DIR")?).join("definitions.rs");
    Ok(fs::write(output, format!("&[\n{table}]\n"))?)
}

fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(sources(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// Writes a `Definition` of `src/verilog/comments.rs` for each struct in the file.
fn describe(path: &Path, file: &syn::File, table: &mut String) -> Result<()> {
    let header = doc(&file.attrs);
    for item in &file.items {
        let Item::Struct(item) = item else { continue };
        let (name, own, module) = (item.ident.to_string(), doc(&item.attrs), module(file, item));
        write!(
            table,
            "Definition {{ file: {path:?}, header: {header:?}, name: {name:?}, doc: {own:?}, \
             module: {module:?}, fields: &["
        )?;
        for field in &item.fields {
            let (name, kind) = (source(&field.ident), source(&field.ty));
            let doc = doc(&field.attrs);
            write!(
                table,
                "Field {{ name: {name:?}, kind: {kind:?}, doc: {doc:?} }},"
            )?;
        }
        writeln!(table, "] }},")?;
    }
    Ok(())
}

/// The name in the title that opens the block's kernel or its hand-written body.
fn module(file: &syn::File, block: &ItemStruct) -> Option<String> {
    let logic = file.items.iter().find_map(|item| {
        let Item::Impl(item) = item else { return None };
        let is_logic = item.trait_.as_ref()?.1.is_ident("Logic");
        (is_logic && block.ident == source(&item.self_ty).split(' ').next()?).then(|| source(item))
    })?;
    logic.split('"').skip(1).find_map(|string| {
        let (name, _) = string.trim_start_matches("// ").split_once(": ")?;
        let is_name = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        is_name.then(|| name.to_owned())
    })
}

fn source(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string()
}

fn doc(attributes: &[Attribute]) -> String {
    let line = |attribute: &Attribute| match attribute.parse_meta().ok()? {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match pair.lit {
            Lit::Str(text) => Some(text.value().strip_prefix(' ').unwrap_or("").to_owned()),
            _ => None,
        },
        _ => None,
    };
    let lines: Vec<_> = attributes.iter().filter_map(line).collect();
    lines.join("\n")
}

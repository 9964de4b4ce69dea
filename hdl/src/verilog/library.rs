//! Prints a circuit's modules, and keeps one copy of each.

use rust_hdl_core::prelude::{Block, check_all};

use super::module::{Module, Outline};
use super::prose::comment;
use super::tree::{self, Node};

/// One Verilog module, in a file of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerilogFile {
    /// The file's name: the module's, with `.v`.
    pub name: String,
    /// The file's contents.
    pub text: String,
}

impl VerilogFile {
    /// The name of the module in the file.
    pub fn module(&self) -> &str {
        self.name.trim_end_matches(".v")
    }
}

/// The Verilog of `block` and all that it contains, the top module last. A signal of type
/// [`Channels`](crate::primitives::Channels) gets `channels` bits.
#[doc(hidden)]
pub fn print(mut block: impl Block, channels: usize) -> Vec<VerilogFile> {
    block.connect_all();
    check_all(&block).expect("the circuit has an undriven signal or a loop");
    let mut library = Library::default();
    library.add(&tree::read(&block, channels), true);
    library.0.into_iter().map(file).collect()
}

#[derive(Default)]
struct Library(Vec<Module>);

impl Library {
    /// Adds the module of `node`, after those of its children. Differing modules of one block,
    /// which generic parameters or constants make, are numbered from the second on.
    fn add(&mut self, node: &Node, is_top: bool) -> Outline {
        let mut module = Module::print(node, is_top, &mut |child| self.add(child, false));
        let namesakes: Vec<_> = self.0.iter().filter(|m| m.stem == module.stem).collect();
        if let Some(same) = namesakes.iter().find(|other| other.body == module.body) {
            return same.outline.clone();
        }
        if !namesakes.is_empty() {
            module.outline.name += &format!("_{}", namesakes.len() + 1);
        }
        let outline = module.outline.clone();
        self.0.push(module);
        outline
    }
}

fn file(module: Module) -> VerilogFile {
    let name = module.outline.name;
    let header = format!("{name}: {}\n\n{}", module.description, module.header);
    let header = comment(&header, 0).join("\n");
    VerilogFile {
        name: format!("{name}.v"),
        text: format!("{header}\n\nmodule {name} {}", module.body),
    }
}

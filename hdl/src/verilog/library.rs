//! Prints a circuit's modules, and keeps one copy of each.

use rust_hdl_core::prelude::{Block, check_all};

use super::module::{Instance, Module};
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

/// Modules with their names.
#[derive(Default)]
struct Library(Vec<(String, Module)>);

impl Library {
    /// Adds the module of `node`, after those of its children. Differing modules of one block,
    /// which generic parameters or constants make, are numbered from the second on.
    fn add(&mut self, node: &Node, is_top: bool) -> Instance {
        let module = Module::print(node, is_top, &mut |child| self.add(child, false));
        let namesakes: Vec<_> = self
            .0
            .iter()
            .filter(|(_, m)| m.stem == module.stem)
            .collect();
        let implicit = module.implicit.clone();
        if let Some((name, _)) = namesakes.iter().find(|(_, m)| m.body == module.body) {
            let module = name.clone();
            return Instance { module, implicit };
        }
        let name = match namesakes.len() {
            0 => format!("quadprobe_{}", module.stem),
            earlier => format!("quadprobe_{}_{}", module.stem, earlier + 1),
        };
        self.0.push((name.clone(), module));
        Instance {
            module: name,
            implicit,
        }
    }
}

fn file((name, module): (String, Module)) -> VerilogFile {
    let Module {
        description,
        header,
        body,
        ..
    } = module;
    let comment = comment(&format!("{name}: {description}\n\n{header}"), 0).join("\n");
    VerilogFile {
        name: format!("{name}.v"),
        text: format!("{comment}\n\nmodule {name} {body}"),
    }
}

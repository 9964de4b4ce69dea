//! Reads a circuit's hierarchy out of rust-hdl.

use rust_hdl_core::prelude::*;

use crate::primitives::{Channels, REGISTER};

/// One Verilog vector.
#[derive(Clone, Debug, Default)]
pub(super) struct Net {
    pub name: String,
    pub width: usize,
    /// The value of a constant.
    pub value: Option<u128>,
    /// For a field of a `LogicStruct`, the struct's name and the field's.
    pub field: Option<(String, String)>,
}

/// A rust-hdl signal or constant: one net, or one for each field, lowest first.
#[derive(Clone, Debug)]
pub(super) struct Wire {
    /// The name that kernels use, with `$` between its parts.
    pub key: String,
    pub kind: AtomKind,
    pub signed: bool,
    pub nets: Vec<Net>,
    /// For a `LogicState`, its variants in order.
    pub variants: Vec<String>,
}

impl Wire {
    /// The field of its block that the wire is, or is part of.
    pub fn field(&self) -> &str {
        self.key.split('$').next().unwrap_or_default()
    }

    /// The same wire with `from` at the start of each net's name replaced by `to`.
    pub fn renamed(&self, from: &str, to: &str) -> Self {
        let mut wire = self.clone();
        for net in &mut wire.nets {
            net.name = format!("{to}{}", &net.name[from.len()..]);
        }
        wire
    }
}

/// An instance of a block.
#[derive(Default)]
pub(super) struct Node {
    pub key: String,
    pub code: Verilog,
    pub wires: Vec<Wire>,
    pub children: Vec<Node>,
}

impl Node {
    pub fn name(&self) -> String {
        self.key.replace('$', "_")
    }

    pub fn wire(&self, key: &str) -> Option<&Wire> {
        self.wires.iter().find(|wire| wire.key == key)
    }

    pub fn ports(&self) -> impl Iterator<Item = &Wire> {
        self.wires.iter().filter(|wire| wire.kind.is_parameter())
    }

    pub fn is_register(&self) -> bool {
        matches!(&self.code, Verilog::Custom(text) if text == REGISTER)
    }

    /// A port that is the only one of its `Vec` is an optional port, and has no number.
    fn unnumber_lone_ports(&mut self) {
        let keys: Vec<_> = self.wires.iter().map(|wire| wire.key.clone()).collect();
        for port in self.wires.iter_mut().filter(|w| w.kind.is_parameter()) {
            let Some((field, _)) = port.key.split_once("$0") else {
                continue;
            };
            let second = format!("{field}$1");
            if !keys.iter().any(|key| key.starts_with(&second)) {
                let name = field.replace('$', "_");
                *port = port.renamed(&format!("{name}_0"), &name);
            }
        }
    }
}

pub(super) fn read(block: &dyn Block, channels: usize) -> Node {
    let mut reader = Reader {
        channels,
        open: vec![Node::default()],
        namespace: Vec::new(),
    };
    block.accept("top", &mut reader);
    reader.node().children.remove(0)
}

struct Reader {
    channels: usize,
    open: Vec<Node>,
    namespace: Vec<String>,
}

impl Reader {
    fn node(&mut self) -> &mut Node {
        self.open.last_mut().expect("the root is never closed")
    }

    fn flatten(&self, name: String, shape: &TypeDescriptor, nets: &mut Vec<Net>) {
        let width = match &shape.kind {
            _ if shape.name == Channels::NAME => self.channels,
            TypeKind::Bits(width) | TypeKind::Signed(width) => *width,
            TypeKind::Enum(variants) => clog2(variants.len()),
            TypeKind::Composite(fields) => {
                for field in fields {
                    let first = nets.len();
                    self.flatten(format!("{name}_{}", field.fieldname), &field.kind, nets);
                    for net in nets[first..].iter_mut().filter(|net| net.field.is_none()) {
                        net.field = Some((shape.name.clone(), field.fieldname.clone()));
                    }
                }
                return;
            }
        };
        nets.push(Net {
            name,
            width,
            ..Net::default()
        });
    }
}

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        self.open.push(Node {
            key: name.to_owned(),
            code: block.hdl(),
            ..Node::default()
        });
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.namespace.push(format!("{name}$"));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let key = self.namespace.concat() + name;
        let shape = atom.descriptor();
        let mut nets = Vec::new();
        self.flatten(key.replace('$', "_"), &shape, &mut nets);
        if atom.kind() == AtomKind::Constant {
            let bits = literal_bits(&atom.verilog());
            let mut offset = 0;
            for net in &mut nets {
                net.value = Some(to_integer(bits.iter().skip(offset).take(net.width)));
                offset += net.width;
            }
        }
        let wire = Wire {
            key,
            kind: atom.kind(),
            signed: matches!(shape.kind, TypeKind::Signed(_)),
            nets,
            variants: match shape.kind {
                TypeKind::Enum(variants) => variants,
                _ => Vec::new(),
            },
        };
        self.node().wires.push(wire);
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.namespace.pop();
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        let mut node = self.open.pop().expect("a scope is open");
        node.unnumber_lone_ports();
        self.node().children.push(node);
    }
}

pub(super) fn literal_value(literal: &VerilogLiteral) -> u128 {
    to_integer(literal_bits(literal).iter())
}

/// Lowest bit first. rust-hdl shows a literal's value only as text.
fn literal_bits(literal: &VerilogLiteral) -> Vec<bool> {
    let text = format!("{literal:x}");
    let digits = text.chars().rev().map_while(|digit| digit.to_digit(16));
    digits
        .flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1))
        .collect()
}

fn to_integer<'a>(bits: impl Iterator<Item = &'a bool>) -> u128 {
    let ones = bits.enumerate().filter(|(_, bit)| **bit);
    ones.map(|(position, _)| 1 << position).sum()
}

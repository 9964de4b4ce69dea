//! What the names in one kernel stand for.

use std::collections::{HashMap, HashSet};

use quadprobe_registers::MAP;
use rust_hdl_core::prelude::{AtomKind, Verilog, clog2};

use super::tree::{Net, Node, Wire};
use crate::control::line;

/// A run of bits of one wire.
#[derive(Clone, Debug)]
pub(super) struct Place {
    nets: Vec<Net>,
    low: usize,
    pub width: usize,
    pub signed: bool,
}

impl Place {
    pub fn of(wire: &Wire) -> Self {
        Self {
            nets: wire.nets.clone(),
            low: 0,
            width: wire.nets.iter().map(|net| net.width).sum(),
            signed: wire.signed,
        }
    }

    pub fn slice(&self, low: usize, width: usize) -> Self {
        assert!(low + width <= self.width, "slice outside {}", self.text());
        Self {
            low: self.low + low,
            width,
            ..self.clone()
        }
    }

    /// Each net that the place touches, lowest first, with the part of the place that lies in it.
    pub fn parts(&self) -> Vec<(&Net, Self)> {
        let mut parts = Vec::new();
        let mut base = 0;
        for net in &self.nets {
            let low = self.low.max(base);
            let end = (self.low + self.width).min(base + net.width);
            if low < end {
                let part = Self {
                    nets: vec![net.clone()],
                    low: low - base,
                    width: end - low,
                    signed: self.signed,
                };
                parts.push((net, part));
            }
            base += net.width;
        }
        parts
    }

    pub fn text(&self) -> String {
        let select = |(net, part): &(&Net, Self)| match part.width {
            width if width == net.width => net.name.clone(),
            1 => format!("{}[{}]", net.name, part.low),
            width => format!("{}[{}:{}]", net.name, part.low + width - 1, part.low),
        };
        let parts: Vec<_> = self.parts().iter().rev().map(select).collect();
        match parts.as_slice() {
            [only] => only.clone(),
            _ => format!("{{{}}}", parts.join(", ")),
        }
    }

    /// The value, if the place is part of a constant.
    pub fn value(&self) -> Option<u128> {
        match self.parts().as_slice() {
            [(net, part)] => {
                Some(net.value? >> part.low & u128::MAX >> (128 - part.width.min(128)))
            }
            _ => None,
        }
    }
}

/// The names that a node's kernel can use.
pub(super) struct Scope {
    wires: HashMap<String, Wire>,
    /// The variants of the node's `LogicState` types.
    pub variants: Vec<Net>,
    pub loop_variables: Vec<(String, usize)>,
}

impl Scope {
    pub fn new(node: &Node) -> Self {
        let mut wires = node.wires.clone();
        let mut names: Vec<_> = wires.iter().flat_map(|wire| wire.nets.clone()).collect();
        for child in &node.children {
            for port in child.ports() {
                let mut wire = outside(child, port);
                wire.key = format!("{}${}", child.key, port.key);
                if !(child.is_register() && port.key == "d") {
                    names.extend(wire.nets.clone());
                }
                wires.push(wire);
            }
        }
        let mut seen = HashSet::new();
        for net in names {
            assert!(seen.insert(net.name.clone()), "two nets {}", net.name);
        }
        let mut scope = Self {
            wires: HashMap::new(),
            variants: Vec::new(),
            loop_variables: Vec::new(),
        };
        for wire in wires {
            scope.add_variants(&wire.variants);
            scope.wires.insert(wire.key.clone(), wire);
        }
        scope
    }

    fn add_variants(&mut self, variants: &[String]) {
        for (value, variant) in variants.iter().enumerate() {
            let key = variant.replace("::", "$");
            let net = Net {
                name: key.replace('$', "_").to_uppercase(),
                width: clog2(variants.len()),
                value: Some(value as u128),
                field: None,
            };
            let wire = Wire {
                key: key.clone(),
                kind: AtomKind::Constant,
                signed: false,
                nets: vec![net.clone()],
                variants: Vec::new(),
            };
            if self.wires.insert(key, wire).is_none() {
                self.variants.push(net);
            }
        }
    }

    pub fn place(&self, name: &str) -> Option<Place> {
        let key = self.resolve_indices(name.trim_end_matches("$next"));
        self.wires.get(&key).map(Place::of)
    }

    /// The value of a loop variable, or of `line::REGISTER` or `register::FIELD.shift`.
    pub fn integer(&self, name: &str) -> Option<u128> {
        if let Some((_, value)) = self.loop_variables.iter().rfind(|(key, _)| key == name) {
            return Some(*value as u128);
        }
        let path: Vec<_> = name.split('$').collect();
        let register = |name: &str| MAP.iter().find(|register| register.name == name);
        match path.as_slice() {
            ["line", name] => Some(line::of(register(&name.to_lowercase())?.address) as u128),
            [.., name, field, "shift"] => {
                let field = register(name)?.fields.iter().find(|f| f.name == *field)?;
                Some(field.shift as u128)
            }
            _ => None,
        }
    }

    /// `stage[n+1]$q` becomes `stage$3$q`.
    fn resolve_indices(&self, name: &str) -> String {
        use evalexpr::ContextWithMutableVariables;
        let Some((before, rest)) = name.split_once('[') else {
            return name.to_owned();
        };
        let (index, after) = rest.split_once(']').expect("brackets are balanced");
        let mut context = evalexpr::HashMapContext::new();
        for (variable, value) in &self.loop_variables {
            let set = context.set_value(variable.clone(), (*value as i64).into());
            set.expect("all loop variables are integers");
        }
        let index = evalexpr::eval_int_with_context(index, &context)
            .unwrap_or_else(|error| panic!("index in {name}: {error}"));
        format!("{before}${index}{}", self.resolve_indices(after))
    }
}

/// A port of `child` as its parent sees it: `child__port`. Both ports of a register are the
/// register, and so is the `q` of any other primitive.
pub(super) fn outside(child: &Node, port: &Wire) -> Wire {
    let is_primitive = matches!(child.code, Verilog::Custom(_));
    if child.is_register() || is_primitive && port.key == "q" {
        port.renamed(&port.key, &child.name())
    } else {
        port.renamed("", &format!("{}__", child.name()))
    }
}

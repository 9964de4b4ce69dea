//! Assembles modules, and keeps one copy of each.

use std::collections::HashSet;

use rust_hdl_core::ast::VerilogStatement;
use rust_hdl_core::prelude::{AtomKind, Verilog};

use super::VerilogFile;
use super::expression::literal;
use super::scope::{Place, Scope, outside};
use super::statement::{Statement, driving, headed, indented, selection};
use super::tree::{Net, Node, Wire};

const CLOCK_AND_RESET: [&str; 2] = ["clk", "rst"];

/// A printed module.
#[derive(Clone)]
pub(super) struct Module {
    name: String,
    stem: String,
    description: String,
    /// Which of `clk` and `rst` are its ports.
    implicit: Vec<&'static str>,
    body: String,
}

#[derive(Default)]
pub(super) struct Library(Vec<Module>);

impl Library {
    /// Adds the module of `node`, after those of its children. Differing modules of one block,
    /// which generic parameters or constants make, are numbered from the second on.
    pub fn add(&mut self, node: &Node) -> Module {
        let mut module = Printer::new(node).print(self);
        let namesakes: Vec<_> = self.0.iter().filter(|m| m.stem == module.stem).collect();
        if let Some(same) = namesakes.iter().find(|other| other.body == module.body) {
            return (*same).clone();
        }
        if !namesakes.is_empty() {
            module.name += &format!("_{}", namesakes.len() + 1);
        }
        self.0.push(module.clone());
        module
    }

    pub fn into_files(self) -> Vec<VerilogFile> {
        let file = |module: Module| VerilogFile {
            name: format!("{}.v", module.name),
            text: format!(
                "// {name}: {}\n\nmodule {name} {}endmodule\n",
                module.description,
                module.body,
                name = module.name
            ),
        };
        self.0.into_iter().map(file).collect()
    }
}

struct Printer<'a> {
    node: &'a Node,
    statements: Vec<Statement>,
    declarations: Vec<String>,
    /// Runs of lines, with a blank line between them.
    sections: Vec<Vec<String>>,
    assignments: Vec<String>,
    registers: HashSet<String>,
    resets: Vec<Statement>,
}

impl<'a> Printer<'a> {
    fn new(node: &'a Node) -> Self {
        let mut scope = Scope::new(node);
        Self {
            node,
            statements: match &node.code {
                Verilog::Combinatorial(kernel) => scope.lower(kernel),
                _ => Vec::new(),
            },
            declarations: scope.variants.iter().map(parameter).collect(),
            sections: Vec::new(),
            assignments: Vec::new(),
            registers: HashSet::new(),
            resets: Vec::new(),
        }
    }

    fn print(mut self, library: &mut Library) -> Module {
        let node = self.node;
        let title = title(node);
        let (stem, description) = title.split_once(": ").expect("a title is `name: text`");
        let mut ports = Vec::new();
        for wire in &node.wires {
            ports.extend(wire.nets.iter().filter_map(|net| self.own_net(wire, net)));
        }
        match &node.code {
            Verilog::Wrapper(wrapper) => {
                let body = wrapper.code.trim().lines().skip(1).map(str::to_owned);
                self.sections.push(body.collect());
            }
            _ => node.children.iter().for_each(|c| self.child(c, library)),
        }
        let body = self.body();
        let implicit: Vec<_> = CLOCK_AND_RESET
            .into_iter()
            .filter(|name| node.wire(name).is_none() && mentions(&body, name))
            .collect();
        let clocks = implicit.iter().map(|name| format!("input  wire {name}"));
        let ports = indented(separated(clocks.chain(ports).collect())).join("\n");
        Module {
            name: format!("quadprobe_{stem}"),
            stem: stem.to_owned(),
            description: description.to_owned(),
            implicit,
            body: format!("(\n{ports}\n);\n{body}\n"),
        }
    }

    /// Declares a net of the node itself, or returns its line of the port list.
    fn own_net(&mut self, wire: &Wire, net: &Net) -> Option<String> {
        let signed = if wire.signed { " /* signed */" } else { "" };
        match wire.kind {
            AtomKind::InputParameter => {
                return Some(format!("input  wire {}{signed}", net.sized()));
            }
            AtomKind::OutputParameter => {
                return Some(format!(
                    "output {} {}{signed}",
                    self.drive(net),
                    net.sized()
                ));
            }
            AtomKind::Constant => self.declarations.push(parameter(net)),
            _ => self.declare(net),
        }
        None
    }

    fn declare(&mut self, net: &Net) {
        let kind = self.drive(net);
        self.declarations.push(format!("{kind} {};", net.sized()));
    }

    /// Prints the logic that drives a net, and says how the net must be declared.
    fn drive(&mut self, net: &Net) -> &'static str {
        let statements = driving(&self.statements, &|name| name == net.name);
        match (statements.as_slice(), selection(&statements, None)) {
            ([], _) => {}
            // A SystemVerilog simulator leaves an `always @*` at X until one of its inputs changes.
            (_, Some(Some(value))) => {
                let name = &net.name;
                self.assignments.push(format!("assign {name} = {value};"));
            }
            ([Statement::Assign { target, value, .. }], _) => {
                self.assignments.push(format!("assign {target} = {value};"));
            }
            _ => {
                self.sections
                    .push(headed("always @*".to_owned(), &statements, "="));
                return "reg ";
            }
        }
        "wire"
    }

    fn child(&mut self, child: &Node, library: &mut Library) {
        if child.is_register() {
            return self.register(child);
        }
        let ports = child.wires.iter().filter(|wire| wire.kind.is_parameter());
        let mut ports: Vec<_> = ports.map(|port| (port, outside(child, port))).collect();
        for net in ports.iter().flat_map(|(_, outer)| &outer.nets) {
            self.declare(net);
        }
        if let Verilog::Custom(template) = &child.code {
            let mut text = template.trim().replace("@_", &format!("{}_", child.name()));
            ports.sort_by_key(|(port, _)| std::cmp::Reverse(port.key.len()));
            for (port, outer) in ports {
                text = text.replace(&format!("@{}", port.key), &Place::of(&outer).text());
            }
            return self
                .sections
                .push(text.lines().map(str::to_owned).collect());
        }
        let module = library.add(child);
        let clocks = module
            .implicit
            .iter()
            .map(|name| format!(".{name}({name})"));
        let nets = ports
            .iter()
            .flat_map(|(port, outer)| port.nets.iter().zip(&outer.nets));
        let connections = clocks.chain(nets.map(|(a, b)| format!(".{}({})", a.name, b.name)));
        let mut lines = vec![format!("{} {} (", module.name, child.name())];
        lines.extend(indented(separated(connections.collect())));
        lines.push(");".to_owned());
        self.sections.push(lines);
    }

    fn register(&mut self, child: &Node) {
        let nets = outside(child, child.wire("q").expect("a register has q")).nets;
        for (field, net) in nets.iter().enumerate() {
            let reset = child.wire("reset").and_then(|wire| wire.nets[field].value);
            let value = literal(reset.unwrap_or(0), net.width);
            self.declarations
                .push(format!("reg  {} = {value};", net.sized()));
            self.registers.insert(net.name.clone());
            if reset.is_some() {
                self.resets.push(Statement::Assign {
                    net: net.name.clone(),
                    target: net.name.clone(),
                    value,
                });
            }
        }
    }

    fn body(self) -> String {
        let mut clocked = driving(&self.statements, &|name| self.registers.contains(name));
        if !self.resets.is_empty() {
            clocked.push(Statement::If("rst".to_owned(), self.resets, Vec::new()));
        }
        let mut sections = vec![self.declarations, self.assignments];
        sections.extend(self.sections);
        if !clocked.is_empty() {
            sections.push(headed("always @(posedge clk)".to_owned(), &clocked, "<="));
        }
        sections.retain(|lines| !lines.is_empty());
        let text = |lines| indented(lines).join("\n");
        sections
            .into_iter()
            .map(text)
            .collect::<Vec<_>>()
            .join("\n\n")
    }
}

fn title(node: &Node) -> String {
    let title = match &node.code {
        Verilog::Combinatorial(kernel) => match kernel.first() {
            // rust-hdl passes on the macro call's source, with or without its opening.
            Some(VerilogStatement::Comment(text)) => text.split('"').find(|s| s.contains(": ")),
            _ => None,
        },
        Verilog::Wrapper(wrapper) => wrapper.code.trim().lines().next(),
        _ => None,
    };
    let title = title.unwrap_or_else(|| panic!("{} has no title", node.key));
    title.trim_start_matches("// ").to_owned()
}

fn parameter(net: &Net) -> String {
    let value = literal(net.value.expect("a constant has a value"), net.width);
    format!("localparam [{}:0] {} = {value};", net.width - 1, net.name)
}

fn separated(mut lines: Vec<String>) -> Vec<String> {
    lines
        .iter_mut()
        .rev()
        .skip(1)
        .for_each(|line| line.push(','));
    lines
}

fn mentions(text: &str, name: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.');
    words.any(|word| word == name)
}

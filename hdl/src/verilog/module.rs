//! Assembles the module of one block.

use std::collections::HashSet;

use rust_hdl_core::ast::VerilogStatement;
use rust_hdl_core::prelude::{AtomKind, Verilog};

use super::comments::Comments;
use super::expression::literal;
use super::netlist::{Declaration, Driver, INDENT, Netlist, Role};
use super::prose::comment;
use super::scope::{Place, Scope, outside};
use super::statement::{Statement, driving, headed, selection};
use super::tree::{Net, Node, Wire};
use super::{aliases, buses, unused};

/// The ports that no block declares.
const IMPLICIT: [(&str, &str); 2] = [
    (
        "clk",
        "The clock. All ports are synchronous to its rising edge.",
    ),
    ("rst", "Synchronous reset, active high."),
];

/// A printed module.
pub(super) struct Module {
    /// The name in the block's title.
    pub stem: String,
    /// The rest of the title.
    pub description: String,
    pub header: String,
    pub outline: Outline,
    pub body: String,
}

/// What a parent must know of a child's module.
#[derive(Clone)]
pub(super) struct Outline {
    pub name: String,
    /// Which of `clk` and `rst` are its ports.
    implicit: Vec<&'static str>,
    nets: Vec<String>,
}

impl Module {
    /// `add` prints a child that is a module itself.
    pub fn print(node: &Node, is_top: bool, add: &mut dyn FnMut(&Node) -> Outline) -> Self {
        let title = title(node);
        let (stem, description) = title.split_once(": ").expect("a title is `name: text`");
        let comments = Comments::of(stem);
        let mut netlist = Printer::new(node, comments).netlist(node, add);
        let needed = |(name, _): &(&str, _)| node.wire(name).is_none() && netlist.mentions(name);
        let implicit: Vec<_> = IMPLICIT.into_iter().filter(needed).collect();
        let ports = implicit.iter().map(|&(name, doc)| Declaration {
            doc: doc.to_owned(),
            ..Declaration::new(name, 1, Role::Input)
        });
        netlist.declarations.splice(..0, ports);
        aliases::remove(&mut netlist);
        unused::account(&mut netlist);
        if is_top {
            buses::mark(&mut netlist.declarations);
        }
        Self {
            stem: stem.to_owned(),
            description: description.to_owned(),
            header: comments.header(),
            body: netlist.text(),
            outline: Outline {
                name: format!("quadprobe_{stem}"),
                implicit: implicit.into_iter().map(|(name, _)| name).collect(),
                nets: netlist
                    .declarations
                    .into_iter()
                    .map(|net| net.name)
                    .collect(),
            },
        }
    }
}

struct Printer {
    comments: Comments,
    statements: Vec<Statement>,
    /// Its first section is for the kernel's `assign` statements.
    netlist: Netlist,
    registers: HashSet<String>,
    resets: Vec<Statement>,
}

impl Printer {
    fn new(node: &Node, comments: Comments) -> Self {
        let mut scope = Scope::new(node);
        Self {
            comments,
            statements: match &node.code {
                Verilog::Combinatorial(kernel) => scope.lower(kernel),
                _ => Vec::new(),
            },
            netlist: Netlist {
                declarations: scope.variants.iter().map(Declaration::constant).collect(),
                sections: vec![Vec::new()],
            },
            registers: HashSet::new(),
            resets: Vec::new(),
        }
    }

    fn netlist(mut self, node: &Node, add: &mut dyn FnMut(&Node) -> Outline) -> Netlist {
        for field in node.wires.chunk_by(|a, b| a.field() == b.field()) {
            for (n, wire) in field.iter().enumerate() {
                self.own_wire(wire, n == 0);
            }
        }
        if let Verilog::Wrapper(wrapper) = &node.code {
            let body = wrapper.code.trim().lines().skip(1).map(str::to_owned);
            self.netlist.sections.push(body.collect());
            return self.netlist;
        }
        for child in &node.children {
            let mut lines = comment(self.comments.field(&child.key), INDENT);
            match &child.code {
                _ if child.is_register() => self.register(child),
                Verilog::Custom(template) => lines.extend(self.primitive(child, template)),
                _ => lines.extend(self.instance(child, add(child))),
            }
            self.netlist.sections.push(lines);
        }
        let mut clocked = driving(&self.statements, &|name| self.registers.contains(name));
        if !self.resets.is_empty() {
            clocked.push(Statement::If("rst".to_owned(), self.resets, Vec::new()));
        }
        if !clocked.is_empty() {
            let block = headed("always @(posedge clk)".to_owned(), &clocked, "<=");
            self.netlist.sections.push(block);
        }
        self.netlist
    }

    fn own_wire(&mut self, wire: &Wire, opens_field: bool) {
        for (n, net) in wire.nets.iter().enumerate() {
            let mut declaration = match wire.kind {
                AtomKind::InputParameter => self.drive(wire, net, Role::Input),
                AtomKind::OutputParameter => self.drive(wire, net, Role::Output),
                AtomKind::Constant => Declaration::constant(net),
                _ => self.drive(wire, net, Role::Named),
            };
            if declaration.is_port() {
                let (group, own) = self.comments.port(wire, net);
                declaration.heading = (n == 0 && opens_field).then_some(group);
                declaration.doc = own.to_owned();
            } else if n == 0 {
                declaration.doc = self.comments.field(&wire.key).to_owned();
            }
            self.netlist.declarations.push(declaration);
        }
    }

    /// Prints the logic, if the kernel has any, that drives a net.
    fn drive(&mut self, wire: &Wire, net: &Net, role: Role) -> Declaration {
        let mut declaration = Declaration::new(&net.name, net.width, role);
        declaration.signed = wire.signed;
        let statements = driving(&self.statements, &|name| name == net.name);
        let sections = &mut self.netlist.sections;
        match (statements.as_slice(), selection(&statements, None)) {
            ([], _) => {}
            // A SystemVerilog simulator leaves an `always @*` at X until one of its inputs changes.
            (_, Some(Some(value))) => sections[0].push(format!("assign {} = {value};", net.name)),
            ([Statement::Assign { target, value, .. }], _) => {
                sections[0].push(format!("assign {target} = {value};"));
            }
            _ => {
                sections.push(headed("always @*".to_owned(), &statements, "="));
                declaration.driver = Driver::Procedure;
            }
        }
        declaration
    }

    /// Declares the nets at the ports of a child, whose outputs have the driver `output`.
    fn connect(&mut self, child: &Node, output: Driver) {
        for port in child.ports() {
            let outer = outside(child, port);
            for net in &outer.nets {
                let declaration = match port.kind {
                    AtomKind::InputParameter => self.drive(port, net, Role::ChildInput),
                    _ => Declaration {
                        driver: output.clone(),
                        ..self.drive(port, net, Role::ChildOutput)
                    },
                };
                self.netlist.declarations.push(declaration);
            }
        }
    }

    fn instance(&mut self, child: &Node, module: Outline) -> Vec<String> {
        self.connect(child, Driver::Instance);
        let mut name = child.name();
        // Lint warns of a net that has the name of its module's instance.
        if module.nets.contains(&name) {
            name += "_block";
        }
        let mut lines = vec![format!("{} {name} (", module.name)];
        lines.extend(
            module
                .implicit
                .iter()
                .map(|name| format!("    .{name}({name}),")),
        );
        for port in child.ports() {
            let nets = port.nets.iter().zip(outside(child, port).nets);
            lines
                .extend(nets.map(|(inner, outer)| format!("    .{}({}),", inner.name, outer.name)));
        }
        lines.last_mut().and_then(String::pop);
        lines.push(");".to_owned());
        lines
    }

    /// Fills in the template. Its nets join the module's, so that they too can be merged.
    fn primitive(&mut self, child: &Node, template: &str) -> Vec<String> {
        let mut text = template.trim().replace("@_", &format!("{}_", child.name()));
        let mut ports: Vec<_> = child.ports().collect();
        ports.sort_by_key(|port| std::cmp::Reverse(port.key.len()));
        for port in ports {
            let nets = Place::of(&outside(child, port)).text();
            text = text.replace(&format!("@{}", port.key), &nets);
        }
        let logic = text.lines().filter_map(|line| {
            let Some((kind, mut net, value)) = inner_net(line) else {
                return Some(line.to_owned());
            };
            let assignment = (kind == "wire").then(|| format!("assign {} = {value};", net.name));
            if assignment.is_none() {
                net.driver = Driver::Clock(value.to_owned());
            }
            self.netlist.declarations.push(net);
            assignment
        });
        let logic = logic.collect();
        self.connect(child, Driver::Continuous);
        logic
    }

    fn register(&mut self, child: &Node) {
        let wire = outside(child, child.wire("q").expect("a register has q"));
        for (field, net) in wire.nets.iter().enumerate() {
            let reset = child.wire("reset").and_then(|wire| wire.nets[field].value);
            let value = literal(reset.unwrap_or(0), net.width);
            let doc = (field == 0).then(|| self.comments.field(&child.key));
            self.netlist.declarations.push(Declaration {
                signed: wire.signed,
                driver: Driver::Clock(value.clone()),
                doc: doc.unwrap_or_default().to_owned(),
                ..Declaration::new(&net.name, net.width, Role::Named)
            });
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
}

/// The parts of a template's `reg [7:0] name = value;` or `wire [7:0] name = value;`.
fn inner_net(line: &str) -> Option<(&str, Declaration, &str)> {
    let (head, value) = line.strip_suffix(';')?.split_once(" = ")?;
    let words: Vec<_> = head.split_whitespace().collect();
    let [kind @ ("reg" | "wire"), range, name] = words[..] else {
        return None;
    };
    let top: usize = range.strip_prefix('[')?.strip_suffix(":0]")?.parse().ok()?;
    let net = Declaration::new(name, top + 1, Role::Inner);
    (!value.contains(';')).then_some((kind, net, value))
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

//! A module on its way to text: its nets, and the lines of its logic.

use super::expression::literal;
use super::prose::comment;
use super::statement::indented;
use super::text::{mentions, wrapped};
use super::tree::Net;

/// What a net is to its module. Of nets that repeat each other, the one with the greater role stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// The input of an instance or of a primitive.
    ChildInput,
    /// A net within a primitive.
    Inner,
    /// The output of an instance or of a primitive.
    ChildOutput,
    /// A register or a local signal, which the block's author has named.
    Named,
    Output,
    Input,
    Constant,
}

/// What gives a net its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Driver {
    /// An `assign`, or the world outside the module.
    Continuous,
    /// An instance's output.
    Instance,
    /// An `always @*`.
    Procedure,
    /// The clock, from this value at power-up.
    Clock(String),
    /// This value, for ever.
    Fixed(String),
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub name: String,
    pub width: usize,
    pub signed: bool,
    pub role: Role,
    pub driver: Driver,
    /// The ports of one field of the block stand together. The first has their common comment.
    pub heading: Option<String>,
    pub doc: String,
    pub attributes: Vec<String>,
}

impl Declaration {
    pub fn new(name: &str, width: usize, role: Role) -> Self {
        Self {
            name: name.to_owned(),
            width,
            signed: false,
            role,
            driver: Driver::Continuous,
            heading: None,
            doc: String::new(),
            attributes: Vec::new(),
        }
    }

    pub fn constant(net: &Net) -> Self {
        let value = literal(net.value.expect("a constant has a value"), net.width);
        Self {
            driver: Driver::Fixed(value),
            ..Self::new(&net.name, net.width, Role::Constant)
        }
    }

    pub fn is_port(&self) -> bool {
        matches!(self.role, Role::Input | Role::Output)
    }

    /// Its comment, its attributes, and itself with `end` after it.
    fn lines(&self, end: &str) -> Vec<String> {
        let direction = match self.role {
            Role::Input => "input  ",
            Role::Output => "output ",
            _ => "",
        };
        let (kind, value) = match &self.driver {
            Driver::Continuous | Driver::Instance => ("wire", String::new()),
            Driver::Procedure => ("reg ", String::new()),
            Driver::Clock(value) => ("reg ", format!(" = {value}")),
            Driver::Fixed(value) => ("localparam", format!(" = {value}")),
        };
        let signed = if self.signed { "signed " } else { "" };
        let range = match self.width {
            1 if self.role != Role::Constant => String::new(),
            width => format!("[{}:0] ", width - 1),
        };
        let mut lines = Vec::new();
        if let Some(heading) = &self.heading {
            lines.push(String::new());
            lines.extend(comment(heading, INDENT));
        }
        lines.extend(comment(&self.doc, INDENT));
        lines.extend(self.attributes.iter().map(|text| format!("(* {text} *)")));
        let name = &self.name;
        lines.push(format!(
            "{direction}{kind} {signed}{range}{name}{value}{end}"
        ));
        lines
    }
}

/// The columns before a declaration or a section.
pub(super) const INDENT: usize = 4;

#[derive(Default)]
pub(super) struct Netlist {
    pub declarations: Vec<Declaration>,
    /// Runs of lines, with a blank line between them.
    pub sections: Vec<Vec<String>>,
}

impl Netlist {
    pub fn lines(&self) -> impl Iterator<Item = &String> {
        self.sections.iter().flatten()
    }

    pub fn mentions(&self, name: &str) -> bool {
        let mut lines = self.lines().filter(|line| line.contains(name));
        lines.any(|line| mentions(line).any(|mention| mention.name == name))
    }

    /// Replaces each line of the logic, or drops it.
    pub fn rewrite(&mut self, new: impl Fn(&str) -> Option<String>) {
        for section in &mut self.sections {
            *section = section.iter().filter_map(|line| new(line)).collect();
        }
    }

    /// All that follows the module's name.
    pub fn text(&self) -> String {
        let (ports, mut nets): (Vec<_>, Vec<_>) =
            self.declarations.iter().partition(|d| d.is_port());
        nets.sort_by_key(|net| net.role != Role::Constant);
        let mut lines = vec!["(".to_owned()];
        for (n, port) in ports.iter().enumerate() {
            lines.extend(indented(port.lines(if n + 1 < ports.len() {
                ","
            } else {
                ""
            })));
        }
        if lines.get(1).is_some_and(String::is_empty) {
            lines.remove(1);
        }
        lines.push(");".to_owned());
        let nets = nets.iter().flat_map(|net| net.lines(";")).collect();
        for section in std::iter::once(&nets).chain(&self.sections) {
            if section.iter().any(|line| !line.starts_with("//")) {
                lines.extend(indented(section.clone()));
                lines.push(String::new());
            }
        }
        lines.pop_if(|line| line.is_empty());
        lines.push("endmodule\n".to_owned());
        let lines: Vec<_> = lines.iter().flat_map(|line| wrapped(line)).collect();
        lines.join("\n")
    }
}

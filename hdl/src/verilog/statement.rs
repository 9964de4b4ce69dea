//! Turns a kernel into plain statements on single nets, and prints the ones that drive chosen nets.

use rust_hdl_core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogConditional, VerilogExpression as Tree,
    VerilogLink, VerilogMatch, VerilogStatement,
};

use super::expression::literal;
use super::scope::{Place, Scope};

#[derive(Clone)]
pub(super) enum Statement {
    Assign {
        net: String,
        target: String,
        value: String,
    },
    If(String, Vec<Statement>, Vec<Statement>),
    Case(String, Vec<(String, Vec<Statement>)>),
}

impl Scope {
    /// Unrolls loops and decides constant conditions.
    pub fn lower(&mut self, block: &[VerilogStatement]) -> Vec<Statement> {
        let lowered = block.iter().flat_map(|statement| match statement {
            VerilogStatement::Assignment(target, value) => self.assign(&self.target(target), value),
            VerilogStatement::SliceAssignment {
                base,
                width,
                offset,
                replacement,
            } => {
                let low = self.constant(offset).expect("a field's offset is constant");
                self.assign(&self.target(base).slice(low as usize, *width), replacement)
            }
            VerilogStatement::If(conditional) => self.conditional(conditional),
            VerilogStatement::Match(choice) => vec![self.choice(choice)],
            VerilogStatement::Loop(repeat) => (repeat.from.as_usize()..repeat.to.as_usize())
                .flat_map(|index| {
                    self.loop_variables.push((repeat.index.clone(), index));
                    let body = self.lower(&repeat.block);
                    self.loop_variables.pop();
                    body
                })
                .collect(),
            VerilogStatement::Link(links) => links.iter().flat_map(|l| self.link(l)).collect(),
            VerilogStatement::Macro(block) => self.lower(block),
            VerilogStatement::Comment(_) => Vec::new(),
        });
        lowered.collect()
    }

    fn target(&self, tree: &Tree) -> Place {
        let place = self.as_place(tree);
        place.unwrap_or_else(|| panic!("unknown target {tree:?}"))
    }

    /// A struct is copied field by field.
    fn assign(&self, target: &Place, value: &Tree) -> Vec<Statement> {
        let parts = target.parts();
        let mut low = 0;
        let statements = parts.iter().map(|(net, part)| {
            let value = match parts.len() {
                1 => self.print(value, part.width),
                _ => self.target(value).slice(low, part.width).text(),
            };
            low += part.width;
            Statement::Assign {
                net: net.name.clone(),
                target: part.text(),
                value,
            }
        });
        statements.collect()
    }

    fn link(&self, link: &VerilogLink) -> Vec<Statement> {
        let (link, target, source) = match link {
            VerilogLink::Forward(link) => (link, &link.other_name, &link.owner_name),
            VerilogLink::Backward(link) => (link, &link.owner_name, &link.other_name),
            VerilogLink::Bidirectional(_) => panic!("there are no bidirectional signals"),
        };
        let signal = |owner: &str| {
            let name = format!("{owner}{}", link.my_name.replace('.', "$"));
            Tree::Signal(name)
        };
        self.assign(&self.target(&signal(target)), &signal(source))
    }

    fn conditional(&mut self, conditional: &VerilogConditional) -> Vec<Statement> {
        let otherwise = match &conditional.otherwise {
            Otherwise::Block(block) => block.as_slice(),
            Otherwise::Conditional(statement) => std::slice::from_ref(statement.as_ref()),
            Otherwise::None => &[],
        };
        match self.constant(&conditional.test) {
            Some(0) => self.lower(otherwise),
            Some(_) => self.lower(&conditional.then),
            None => vec![Statement::If(
                self.print(&conditional.test, 1),
                self.lower(&conditional.then),
                self.lower(otherwise),
            )],
        }
    }

    fn choice(&mut self, choice: &VerilogMatch) -> Statement {
        let width = self.width(&choice.test).expect("match on a signal");
        let arms = choice.cases.iter().map(|case| {
            let label = match (case.condition.as_str(), integer(&case.condition)) {
                (DEFAULT, _) => DEFAULT.to_owned(),
                (_, Some(value)) => literal(value, width),
                (name, None) => self.print(&Tree::Signal(name.to_owned()), width),
            };
            (label, self.lower(&case.block))
        });
        let mut arms: Vec<_> = arms.collect();
        if arms.iter().all(|(label, _)| label != DEFAULT) {
            // Encodings that no variant has go with the last arm, which leaves no latch.
            let last = arms.last_mut().expect("a match has an arm");
            last.0 = DEFAULT.to_owned();
        }
        Statement::Case(self.print(&choice.test, width), arms)
    }
}

const DEFAULT: &str = "default";

fn integer(text: &str) -> Option<u128> {
    let text = text.replace('_', "");
    match text.split_at_checked(2) {
        Some(("0x", digits)) => u128::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) => u128::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}

/// The statements that assign a net which `wanted` accepts, in their conditions.
pub(super) fn driving(block: &[Statement], wanted: &dyn Fn(&str) -> bool) -> Vec<Statement> {
    let kept = block.iter().filter_map(|statement| match statement {
        Statement::Assign { net, .. } => wanted(net).then(|| statement.clone()),
        Statement::If(test, then, otherwise) => {
            let (then, otherwise) = (driving(then, wanted), driving(otherwise, wanted));
            (!then.is_empty() || !otherwise.is_empty())
                .then(|| Statement::If(test.clone(), then, otherwise))
        }
        Statement::Case(test, arms) => {
            let arm = |(label, body): &(String, Vec<_>)| (label.clone(), driving(body, wanted));
            let mut arms: Vec<_> = arms.iter().map(arm).collect();
            if arms.last().is_some_and(|(_, default)| default.is_empty()) {
                arms.retain(|(label, body)| label == DEFAULT || !body.is_empty());
            }
            (arms.iter().any(|(_, body)| !body.is_empty()))
                .then(|| Statement::Case(test.clone(), arms))
        }
    });
    kept.collect()
}

/// The value of a net after `block`, as one expression, given its value `before`. The outer `None`
/// is for a block that assigns slices or has a `case`.
pub(super) fn selection(block: &[Statement], before: Option<String>) -> Option<Option<String>> {
    let step = |before: Option<String>, statement: &Statement| match statement {
        Statement::Assign { net, target, value } => (net == target).then(|| Some(value.clone())),
        Statement::If(test, then, otherwise) => {
            let mut then = selection(then, before.clone())??;
            let otherwise = selection(otherwise, before)??;
            if then.contains('?') {
                then = format!("({then})");
            }
            Some(Some(format!("{test} ? {then} : {otherwise}")))
        }
        Statement::Case(..) => None,
    };
    block.iter().try_fold(before, step)
}

/// The lines of `block`, with `operator` for each assignment.
pub(super) fn lines(block: &[Statement], operator: &str) -> Vec<String> {
    let mut out = Vec::new();
    for statement in block {
        match statement {
            Statement::Assign { target, value, .. } => {
                out.push(format!("{target} {operator} {value};"));
            }
            Statement::If(test, then, otherwise) => {
                out.extend(headed(format!("if ({test})"), then, operator));
                match otherwise.as_slice() {
                    [] => {}
                    [Statement::If(..)] => {
                        let mut chain = lines(otherwise, operator);
                        chain[0].insert_str(0, "else ");
                        out.extend(chain);
                    }
                    _ => out.extend(headed("else".to_owned(), otherwise, operator)),
                }
            }
            Statement::Case(test, arms) => {
                out.push(format!("case ({test})"));
                for (label, body) in arms {
                    out.extend(indented(headed(format!("{label}:"), body, operator)));
                }
                out.push("endcase".to_owned());
            }
        }
    }
    out
}

/// `head` followed by `body`, on one line if the body is one assignment.
pub(super) fn headed(head: String, body: &[Statement], operator: &str) -> Vec<String> {
    let inner = lines(body, operator);
    match body {
        [] => vec![format!("{head} ;")],
        [Statement::Assign { .. }] => vec![format!("{head} {}", inner[0])],
        _ => [
            vec![format!("{head} begin")],
            indented(inner),
            vec!["end".to_owned()],
        ]
        .concat(),
    }
}

pub(super) fn indented(lines: Vec<String>) -> Vec<String> {
    let indent = |line: String| match line.is_empty() {
        true => line,
        false => format!("    {line}"),
    };
    lines.into_iter().map(indent).collect()
}

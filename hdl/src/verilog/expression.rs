//! Prints expressions. Every extension and every signed comparison is spelled out, so that nothing
//! hangs on Verilog's rules for mixing signed and unsigned operands.

use rust_hdl_core::ast::{VerilogExpression as Tree, VerilogOp as Op, VerilogOpUnary as Unary};
use rust_hdl_core::prelude::clog2;

use super::scope::{Place, Scope};
use super::tree::literal_value;

pub(super) fn literal(value: u128, width: usize) -> String {
    assert!(
        width >= 128 || value >> width == 0,
        "{value} > {width} bits"
    );
    match (width, value) {
        (1, _) => format!("1'b{value}"),
        (_, 0..=64) => format!("{width}'d{value}"),
        _ => format!("{width}'h{value:x}"),
    }
}

impl Scope {
    /// The expression, at exactly `width` bits.
    pub fn print(&self, tree: &Tree, width: usize) -> String {
        if let Some(own) = self.width(tree) {
            assert_eq!(own, width, "width of {tree:?}");
        } else if let Some(value) = self.constant(tree) {
            return literal(value, width);
        }
        match tree {
            Tree::Paren(inner) | Tree::Unsigned(inner) => self.print(inner, width),
            Tree::Signed(inner) => self.resize(inner, width, true),
            Tree::Cast(inner, _) => self.resize(inner, width, false),
            Tree::Binary(left, op, right) => self.binary(left, op, right, width),
            Tree::Unary(op, operand) => self.unary(op, operand, width),
            Tree::IndexReplace(base, index, bit) => self.replace_bit(base, index, bit, width),
            _ => match self.as_place(tree) {
                Some(place) => place.text(),
                None => self.variable_select(tree),
            },
        }
    }

    /// The bits that the expression names, if it only names bits.
    pub fn as_place(&self, tree: &Tree) -> Option<Place> {
        match tree {
            Tree::Signal(name) => self.place(name),
            Tree::Paren(inner) | Tree::Signed(inner) | Tree::Unsigned(inner) => {
                self.as_place(inner)
            }
            Tree::Slice(base, width, low) => Some(
                self.as_place(base)?
                    .slice(self.constant(low)? as usize, *width),
            ),
            Tree::Index(base, bit) => {
                Some(self.as_place(base)?.slice(self.constant(bit)? as usize, 1))
            }
            _ => None,
        }
    }

    /// The value of an expression that does not depend on a signal.
    pub fn constant(&self, tree: &Tree) -> Option<u128> {
        match tree {
            Tree::Literal(value) => Some(literal_value(value)),
            Tree::Signal(name) => self.integer(name).or_else(|| self.place(name)?.value()),
            Tree::Paren(inner) => self.constant(inner),
            Tree::Slice(..) | Tree::Index(..) => self.as_place(tree)?.value(),
            Tree::Binary(left, op, right) => {
                let (left, right) = (self.constant(left)?, self.constant(right)?);
                match op {
                    Op::Add => Some(left + right),
                    Op::Sub => left.checked_sub(right),
                    Op::Mul => Some(left * right),
                    Op::Eq => Some((left == right).into()),
                    Op::Ne => Some((left != right).into()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The width that the expression has by itself; `None` where its context decides.
    pub fn width(&self, tree: &Tree) -> Option<usize> {
        match tree {
            Tree::Literal(_) | Tree::Signed(_) => None,
            Tree::Signal(name) => self.place(name).map(|place| place.width),
            Tree::Cast(_, width) | Tree::Slice(_, width, _) => Some(*width),
            Tree::Paren(inner)
            | Tree::Unsigned(inner)
            | Tree::Unary(Unary::Not | Unary::Neg, inner)
            | Tree::IndexReplace(inner, ..)
            | Tree::Binary(inner, Op::Shl | Op::Shr, _) => self.width(inner),
            Tree::Binary(left, Op::Add, right) => {
                // `Bits + bool` is the one operator whose operands differ in width.
                self.width(left).or(self.width(right).filter(|w| *w > 1))
            }
            Tree::Binary(left, Op::Sub | Op::Mul | Op::BitAnd | Op::BitOr | Op::BitXor, right) => {
                self.width(left).or(self.width(right))
            }
            Tree::Binary(..) | Tree::Unary(..) | Tree::Index(..) => Some(1),
        }
    }

    fn is_signed(&self, tree: &Tree) -> bool {
        match tree {
            Tree::Signed(_) => true,
            Tree::Signal(name) => self.place(name).is_some_and(|place| place.signed),
            Tree::Paren(inner)
            | Tree::Slice(inner, ..)
            | Tree::Unary(Unary::Neg, inner)
            | Tree::Binary(inner, Op::Add | Op::Sub, _) => self.is_signed(inner),
            _ => false,
        }
    }

    /// Whether Verilog could take the printed expression for signed, because a net in it is.
    fn has_signed_net(&self, tree: &Tree) -> bool {
        match tree {
            Tree::Signal(name) => self.place(name).is_some_and(|place| place.signed),
            Tree::Paren(inner)
            | Tree::Signed(inner)
            | Tree::Unsigned(inner)
            | Tree::Cast(inner, _)
            | Tree::Slice(inner, ..)
            | Tree::Unary(_, inner)
            | Tree::IndexReplace(inner, ..) => self.has_signed_net(inner),
            Tree::Binary(left, _, right) => self.has_signed_net(left) || self.has_signed_net(right),
            _ => false,
        }
    }

    /// As `print`, in parentheses unless it is a single term.
    fn operand(&self, tree: &Tree, width: usize) -> String {
        let text = self.print(tree, width);
        let mut depth = 0;
        let has_operator = text.starts_with(['|', '&', '^', '-'])
            | text.chars().any(|c| {
                depth += i32::from("({[".contains(c)) - i32::from(")}]".contains(c));
                depth == 0 && c == ' '
            });
        if has_operator {
            format!("({text})")
        } else {
            text
        }
    }

    fn own_width(&self, tree: &Tree) -> usize {
        self.width(tree)
            .or_else(|| Some(self.as_place(tree)?.width))
            .unwrap_or_else(|| panic!("unknown name or width in {tree:?}"))
    }

    /// A shift's distance.
    fn amount(&self, tree: &Tree) -> String {
        match self.constant(tree) {
            Some(value) => value.to_string(),
            None => self.operand(tree, self.own_width(tree)),
        }
    }

    fn resize(&self, tree: &Tree, width: usize, signed: bool) -> String {
        let place = self.as_place(tree);
        let own = place.as_ref().map(|place| place.width).or(self.width(tree));
        let Some(own) = own.filter(|own| *own != width) else {
            return self.print(tree, width);
        };
        if own < width && !signed {
            return format!("{{{}, {}}}", literal(0, width - own), self.print(tree, own));
        }
        let place = place.unwrap_or_else(|| panic!("cast a signal, not {tree:?}"));
        let sign = place.slice(own - 1, 1).text();
        match width.checked_sub(own) {
            None => place.slice(0, width).text(),
            Some(1) => format!("{{{sign}, {}}}", place.text()),
            Some(extra) => format!("{{{{{extra}{{{sign}}}}}, {}}}", place.text()),
        }
    }

    fn unary(&self, op: &Unary, operand: &Tree, width: usize) -> String {
        let (symbol, width) = match op {
            Unary::Not if width == 1 => ("!", width),
            Unary::Not => ("~", width),
            Unary::Neg => ("-", width),
            Unary::All => ("&", self.own_width(operand)),
            Unary::Any => ("|", self.own_width(operand)),
            Unary::Xor => ("^", self.own_width(operand)),
        };
        format!("{symbol}{}", self.operand(operand, width))
    }

    fn binary(&self, left: &Tree, op: &Op, right: &Tree, width: usize) -> String {
        let symbol = symbol(op);
        let (left, right) = match op {
            Op::Mul => panic!("multiply with the Multiplier primitive"),
            Op::Shl | Op::Shr => (self.operand(left, width), self.amount(right)),
            Op::Add if self.width(right) == Some(1) && width > 1 => {
                (self.operand(left, width), self.resize(right, width, false))
            }
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                let named = |tree| Some(self.as_place(tree)?.width);
                let width = (self.width(left).or(self.width(right)))
                    .or(named(left).max(named(right)))
                    .unwrap_or_else(|| panic!("compare a signal with {left:?}"));
                let side = |tree| match op {
                    Op::Eq | Op::Ne => self.operand(tree, width),
                    _ if self.is_signed(left) => format!("$signed({})", self.print(tree, width)),
                    _ if self.has_signed_net(tree) => {
                        format!("$unsigned({})", self.print(tree, width))
                    }
                    _ => self.operand(tree, width),
                };
                (side(left), side(right))
            }
            _ => match left {
                // A chain of one operator needs no parentheses.
                Tree::Binary(_, inner, _) if self::symbol(inner) == symbol => {
                    (self.print(left, width), self.operand(right, width))
                }
                _ => (self.operand(left, width), self.operand(right, width)),
            },
        };
        format!("{left} {symbol} {right}")
    }

    fn replace_bit(&self, base: &Tree, index: &Tree, bit: &Tree, width: usize) -> String {
        let index = self.amount(index);
        let mask = format!("({} << {index})", literal(1, width));
        let placed = || format!("({}) << {index}", self.resize(bit, width, false));
        let kept = || self.operand(base, width);
        match (self.constant(base), self.constant(bit)) {
            (Some(0), _) => placed(),
            (_, Some(0)) => format!("{} & ~{mask}", kept()),
            (_, Some(_)) => format!("{} | {mask}", kept()),
            _ => format!("({} & ~{mask}) | ({})", kept(), placed()),
        }
    }

    /// `base[index]`, with the index cut to the bits that the base needs.
    fn variable_select(&self, tree: &Tree) -> String {
        let (base, index, range) = match tree {
            Tree::Index(base, index) => (base, index, String::new()),
            Tree::Slice(base, width, index) => (base, index, format!(" +: {width}")),
            _ => panic!("unknown name in {tree:?}"),
        };
        let base = self.as_place(base);
        let base = base.unwrap_or_else(|| panic!("select from a signal, not in {tree:?}"));
        if base.width == 1 {
            return base.text();
        }
        let offset = self.resize(index, clog2(base.width), false);
        match self.has_signed_net(index) {
            true => format!("{}[$unsigned({offset}){range}]", base.text()),
            false => format!("{}[{offset}{range}]", base.text()),
        }
    }
}

fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::LogicalAnd => "&&",
        Op::LogicalOr => "||",
        Op::BitXor => "^",
        Op::BitAnd => "&",
        Op::BitOr => "|",
        Op::Shl => "<<",
        Op::Shr => ">>",
        Op::Eq => "==",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Ne => "!=",
        Op::Ge => ">=",
        Op::Gt => ">",
    }
}

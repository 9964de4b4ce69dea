//! The ports of a top module.

/// A port of a simulator, good for each of its instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    pub(super) index: usize,
    pub(super) width: usize,
}

impl Port {
    /// The number of bits.
    pub fn width(self) -> usize {
        self.width
    }

    pub(super) fn mask(self) -> u64 {
        assert!(
            self.width <= 64,
            "a port of {} bits takes words",
            self.width
        );
        u64::MAX >> (64 - self.width)
    }
}

/// A port as Verilator's header declares it.
pub(super) struct Declaration {
    /// The member of the C++ class.
    pub member: String,
    pub name: String,
    pub width: usize,
    pub is_output: bool,
}

/// Finds the lines such as `VL_OUTW(&m_axis_tdata,319,0,10);`.
pub(super) fn declarations(header: &str) -> Vec<Declaration> {
    let parse = |line: &str| {
        let (kind, arguments) = line.trim().strip_suffix(");")?.split_once("(&")?;
        let mut arguments = arguments.split(',');
        let member = arguments.next()?;
        let mut bit = || arguments.next()?.parse::<isize>().ok();
        let width = bit()?.abs_diff(bit()?) + 1;
        (kind.starts_with("VL_IN") || kind.starts_with("VL_OUT")).then(|| Declaration {
            member: member.into(),
            name: verilog_name(member),
            width,
            is_output: kind.starts_with("VL_OUT"),
        })
    };
    header.lines().filter_map(parse).collect()
}

/// Verilator prefixes a C++ keyword with `__SYM__`, and writes an odd character as `__0` and its code.
fn verilog_name(member: &str) -> String {
    let mut pieces = member.trim_start_matches("__SYM__").split("__0");
    let mut name = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (code, rest) = piece.split_at(piece.len().min(2));
        name.extend(u8::from_str_radix(code, 16).map(char::from));
        name.push_str(rest);
    }
    name
}

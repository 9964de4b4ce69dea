//! RAM with one write port and one read port. It powers up as zeros; reset leaves it alone.
//!
//! The kind of RAM is left to synthesis, since a `ram_style` fails on a part that lacks that kind.

use rust_hdl_core::prelude::*;

/// A RAM with `A` address bits, of which the high ones are ignored when it is shallower. So put the
/// channel at the top of an address, and the depth follows the number of channels.
///
/// `read_data` comes one clock after `read_address`, and is the old word if that clock wrote it.
#[derive(LogicBlock)]
pub struct Ram<T: Synth, const A: usize> {
    /// Stores `write_data` at `write_address`.
    pub write: Signal<In, Bit>,
    /// Where to write.
    pub write_address: Signal<In, Bits<A>>,
    /// What to write.
    pub write_data: Signal<In, T>,
    /// Where to read.
    pub read_address: Signal<In, Bits<A>>,
    /// What was read.
    pub read_data: Signal<Out, T>,
    _depth: usize,
    _style: Style,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Any,
    Unchecked,
    Unregistered,
}

impl<T: Synth, const A: usize> Ram<T, A> {
    /// At least `depth` words, of the kind that synthesis finds cheapest.
    pub fn new(depth: usize) -> Self {
        Self::styled(depth, Style::Any)
    }

    /// For a word whose value does not matter in the clock that writes it, which spares a block
    /// RAM its bypass logic.
    pub fn without_collisions(depth: usize) -> Self {
        Self::styled(depth, Style::Unchecked)
    }

    /// With `read_data` in the same clock as `read_address`, for a read-modify-write loop. It is in
    /// LUTs, or in flip-flops on a part whose LUTs cannot be RAM.
    pub fn unregistered(depth: usize) -> Self {
        Self::styled(depth, Style::Unregistered)
    }

    fn styled(depth: usize, style: Style) -> Self {
        assert!((1..=1 << A).contains(&depth));
        Self {
            write: Signal::default(),
            write_address: Signal::default(),
            write_data: Signal::default(),
            read_address: Signal::default(),
            read_data: Signal::default(),
            _depth: depth.next_power_of_two(),
            _style: style,
        }
    }

    fn storage(&self) -> String {
        let (top, depth) = (T::BITS - 1, self._depth);
        let attribute = match self._style {
            _ if depth == 1 => return format!("reg  [{top}:0] @_words = 0;"),
            Style::Unchecked => "(* no_rw_check *) ",
            Style::Any | Style::Unregistered => "",
        };
        format!(
            "{attribute}reg [{top}:0] @_words [0:{}];\n\
             integer @_index;\n\
             initial for (@_index = 0; @_index < {depth}; @_index = @_index + 1) @_words[@_index] = 0;",
            depth - 1
        )
    }

    fn word(&self, address: &str) -> String {
        match self._depth.ilog2() as usize {
            0 => "@_words".to_owned(),
            bits if bits == A => format!("@_words[{address}]"),
            bits => format!("@_words[{address}[{}:0]]", bits - 1),
        }
    }
}

/// One word. A block derives its `Default` from this, and then sizes its RAMs.
impl<T: Synth, const A: usize> Default for Ram<T, A> {
    fn default() -> Self {
        Self::new(1)
    }
}

impl<T: Synth, const A: usize> Logic for Ram<T, A> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (written, read) = (self.word("@write_address"), self.word("@read_address"));
        let read = match self._style {
            Style::Unregistered => format!("assign @read_data = {read};"),
            _ => format!(
                "reg  [{}:0] @_word = 0;\n\
                 always @(posedge clk) @_word <= {read};\n\
                 assign @read_data = @_word;",
                T::BITS - 1
            ),
        };
        Verilog::Custom(format!(
            "{}\nalways @(posedge clk) if (@write) {written} <= @write_data;\n{read}",
            self.storage()
        ))
    }
}

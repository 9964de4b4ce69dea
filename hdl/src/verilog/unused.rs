//! Drops the constants that a module does not name, and lists the bits that it does not read.
//!
//! A block takes a whole bundle and reads some of its fields, and a rounding drops low bits. Lint
//! tools accept a net with `unused` in its name as the designer's word that this is meant.

use std::collections::HashMap;

use super::netlist::{Declaration, Driver, Netlist, Role};
use super::text::{Mention, mentions};

pub(super) fn account(netlist: &mut Netlist) {
    let mut uses: HashMap<&str, Vec<Mention>> = HashMap::new();
    for mention in netlist.lines().flat_map(|line| mentions(line)) {
        uses.entry(mention.name).or_default().push(mention);
    }
    let (mut slices, mut width, mut kept) = (Vec::new(), 0, Vec::new());
    for net in &netlist.declarations {
        let uses = uses.get(net.name.as_str()).map_or(&[][..], Vec::as_slice);
        if net.role != Role::Constant || !uses.is_empty() {
            kept.push(net.clone());
        }
        if !matches!(net.role, Role::Constant | Role::Output) {
            let read = read_bits(net, uses);
            width += read.iter().filter(|is_read| !**is_read).count();
            slices.extend(unread_slices(&net.name, &read));
        }
    }
    netlist.declarations = kept;
    if width > 0 {
        netlist.sections.push(vec![
            "// Nothing in this module reads these bits.".to_owned(),
            format!(
                "wire [{}:0] unused_bits = {{{}}};",
                width - 1,
                slices.join(", ")
            ),
        ]);
    }
}

fn read_bits(net: &Declaration, uses: &[Mention]) -> Vec<bool> {
    let (mut read, mut whole) = (vec![false; net.width], 0);
    for mention in uses.iter().filter(|mention| !is_target(mention)) {
        match selected(mention.after) {
            Some((high, low)) => read[low..=high].fill(true),
            None => whole += 1,
        }
    }
    // The connection to an instance's output looks like a reader.
    if whole > usize::from(net.driver == Driver::Instance) {
        read.fill(true);
    }
    read
}

/// A statement's target is outside all parentheses and indices, with nothing assigned before it.
fn is_target(Mention { before, .. }: &Mention) -> bool {
    let mut depth = 0;
    let is_assigned = before.chars().any(|c| {
        depth += isize::from("([".contains(c)) - isize::from(")]".contains(c));
        depth == 0 && c == '='
    });
    depth == 0 && !is_assigned
}

/// The bits of `[7:4]` or `[3]` at the start of `text`.
fn selected(text: &str) -> Option<(usize, usize)> {
    let (range, _) = text.strip_prefix('[')?.split_once(']')?;
    let (high, low) = range.split_once(':').unwrap_or((range, range));
    Some((high.parse().ok()?, low.parse().ok()?))
}

fn unread_slices(name: &str, read: &[bool]) -> Vec<String> {
    let (mut slices, mut end) = (Vec::new(), read.len());
    for run in read.chunk_by(|a, b| a == b).rev() {
        let (high, low) = (end - 1, end - run.len());
        end = low;
        slices.push(match run {
            [true, ..] => continue,
            _ if run.len() == read.len() => name.to_owned(),
            [_] => format!("{name}[{low}]"),
            _ => format!("{name}[{high}:{low}]"),
        });
    }
    slices
}

//! Removes the nets that only repeat another. A kernel makes one for each port that it wires.

use std::collections::HashMap;

use super::netlist::{Declaration, Driver, Netlist, Role};
use super::text::{Mention, assignment, mentions, replaced};

pub(super) fn remove(netlist: &mut Netlist) {
    merge(netlist);
    inline(netlist);
    spell_out(netlist);
}

/// Makes one net of the two in each `assign a = b;`, unless both must keep their names.
fn merge(netlist: &mut Netlist) {
    let index = by_name(&netlist.declarations);
    let pair = |(target, source)| Some((*index.get(target)?, *index.get(source)?));
    let pairs: Vec<_> = (netlist.lines())
        .filter_map(|line| pair(assignment(line)?))
        .collect();
    let nets = &mut netlist.declarations;
    let mut heirs: Vec<_> = (0..nets.len()).collect();
    for (target, source) in pairs {
        let (target, source) = (heirs[target], heirs[source]);
        let (gone, heir) =
            if nets[source].role < nets[target].role && can_replace(&nets[target], &nets[source]) {
                nets[target].driver = nets[source].driver.clone();
                (source, target)
            } else if can_replace(&nets[source], &nets[target]) {
                (target, source)
            } else {
                continue;
            };
        if nets[heir].doc.is_empty() && !nets[heir].is_port() {
            nets[heir].doc = nets[gone].doc.clone();
        }
        for entry in heirs.iter_mut().filter(|entry| **entry == gone) {
            *entry = heir;
        }
    }
    let renamed = index.into_iter().filter(|(_, n)| heirs[*n] != *n);
    let new = renamed.map(|(name, n)| (name, nets[heirs[n]].name.clone()));
    let new = new.collect();
    substitute(netlist, &new);
}

/// A signed net would change what an unsigned one means in a product, a comparison or an index.
fn can_replace(heir: &Declaration, gone: &Declaration) -> bool {
    let keeps_meaning = !heir.signed || gone.signed || gone.role == Role::Inner;
    gone.role < Role::Output && gone.width == heir.width && keeps_meaning
}

/// Puts the value of a child's input where the child reads it, if that needs no parentheses and
/// repeats no logic.
fn inline(netlist: &mut Netlist) {
    let inputs = netlist.declarations.iter();
    let mut readers: HashMap<&str, Vec<Mention>> = inputs
        .filter(|net| net.role == Role::ChildInput)
        .map(|net| (net.name.as_str(), Vec::new()))
        .collect();
    for mention in netlist.lines().flat_map(|line| mentions(line)) {
        if let Some(readers) = readers.get_mut(mention.name)
            && mention.before != "assign "
        {
            readers.push(mention);
        }
    }
    let fits = |(target, value): &(&str, &str)| {
        let is_nested = mentions(value).any(|mention| readers.contains_key(mention.name));
        // A literal or a slice, which is unsigned whatever its net.
        let is_term = !value.contains(' ')
            && value.starts_with(char::is_alphanumeric)
            && value.contains(['\'', '[']);
        match readers.get(target).map(Vec::as_slice) {
            None => false,
            _ if is_nested => false,
            Some([only]) if stands_alone(only) => !value.contains('?'),
            Some(all) => is_term && all.iter().all(|reader| !reader.after.starts_with('[')),
        }
    };
    let assignments = netlist.lines().filter_map(|line| assignment(line));
    let new = assignments.filter(fits).map(|(a, b)| (a.into(), b.into()));
    let new = new.collect();
    substitute(netlist, &new);
}

/// Whether the name is all of a port's connection, or all of what a register takes.
fn stands_alone(Mention { before, after, .. }: &Mention) -> bool {
    let is_connection = before.trim_start().starts_with('.') && before.matches('(').count() == 1;
    is_connection && before.ends_with('(') && after.starts_with(')')
        || before.ends_with(" <= ") && *after == ";"
}

/// Of the `assign a = b;` that are left, one that ties an output off gives its value, and one
/// between a signed and an unsigned net says that it is a cast.
fn spell_out(netlist: &mut Netlist) {
    let (index, nets) = (by_name(&netlist.declarations), netlist.declarations.clone());
    let spelled = |line: &str| {
        let (target, source) = assignment(line)?;
        let (to, from) = (&nets[*index.get(target)?], &nets[*index.get(source)?]);
        let value = match (&from.driver, to.signed, from.signed) {
            (Driver::Fixed(value), ..) => value.clone(),
            (_, true, false) => format!("$signed({source})"),
            (_, false, true) => format!("$unsigned({source})"),
            _ => return None,
        };
        Some(format!("assign {target} = {value};"))
    };
    netlist.rewrite(|line| spelled(line).or(Some(line.to_owned())));
}

/// Replaces nets by texts, and drops their declarations and the assignments that become `a = a`.
fn substitute(netlist: &mut Netlist, new: &HashMap<String, String>) {
    netlist
        .declarations
        .retain(|net| !new.contains_key(&net.name));
    netlist.rewrite(|line| {
        let line = replaced(line, |name| new.get(name).map(String::as_str));
        assignment(&line)
            .is_none_or(|(a, b)| a != b)
            .then_some(line)
    });
}

fn by_name(nets: &[Declaration]) -> HashMap<String, usize> {
    let numbered = nets.iter().enumerate();
    numbered.map(|(n, net)| (net.name.clone(), n)).collect()
}

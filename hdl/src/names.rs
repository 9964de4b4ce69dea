//! The names of registers, for people.

use quadprobe_registers::MAP;

/// The name of the register at `address`, with its index if it is one of an array.
pub fn register_name(address: u32) -> String {
    let named = MAP.iter().find_map(|register| {
        let (name, index) = (register.name.to_uppercase(), register.index_of(address)?);
        Some(match register.count {
            1 => name,
            _ => format!("{name}({index})"),
        })
    });
    named.unwrap_or_default()
}

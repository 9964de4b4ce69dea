//! The register map as a Markdown page.

use quadprobe_registers::{Access, Field, MAP, Register, VERSION};

/// The page, which is the same for every core.
pub fn register_table() -> String {
    let rows: String = MAP.iter().map(register).collect();
    format!(
        "\
# Registers of `quadprobe_core`

Version {VERSION} of the map, as `quadprobe generate` writes it. Addresses are byte offsets, and the
elements of an array lie four bytes apart. Bits that are not listed read as zero. An unmapped address,
a register that this core lacks, a write to a read-only register and a write of less than a whole word
are answered with SLVERR and change nothing. A register that saturates stores its largest value when
it is given a larger one; any other drops the bits above its field, so a signed value may be sign-extended.

| Address | Register or field | Bits | Access | Reset | Meaning |
|---|---|---|---|---|---|
{rows}"
    )
}

fn register(register: &Register) -> String {
    let mut name = register.name.to_uppercase();
    if register.count > 1 {
        name += &format!("[{}]", register.count);
    }
    let access = match register.access {
        Access::ReadOnly => "read",
        Access::WriteOnly => "write",
        Access::WriteOneToClear => "read; 1 clears",
        _ => "read, write",
    };
    let reset = register
        .reset
        .map(|value| format!("{value:#x}"))
        .unwrap_or_default();
    let fields: String = register.fields.iter().map(field).collect();
    let (address, mut doc) = (register.address, register.doc.to_owned());
    if register.saturates {
        doc += " Saturates.";
    }
    if let Some(bit) = register.needs {
        doc += &format!(" Only with CONFIG.{}.", bit.name);
    }
    format!("| {address:#05x} | **{name}** | | {access} | {reset} | {doc} |\n{fields}")
}

fn field(field: &Field) -> String {
    let bits = match field.width {
        1 => field.shift.to_string(),
        width => format!("{}:{}", field.shift + width - 1, field.shift),
    };
    format!("| | {} | {bits} | | | {} |\n", field.name, field.doc)
}

//! The map against what has been released: it may grow, but nothing in it may move or change.

use quadprobe_registers::{self as registers, MAP, Path};

/// One fact a line. Lines are added at a release, and never changed or removed.
const RELEASED: &str = include_str!("fixtures/map-v1.txt");

fn facts() -> Vec<String> {
    let mut facts = vec![
        format!("MAGIC {:#x}", registers::MAGIC),
        format!("WAVE_SHIFT {}", registers::WAVE_SHIFT),
        format!("INTERLOCK_SHIFT {}", registers::INTERLOCK_SHIFT),
    ];
    for &path in Path::ALL {
        facts.push(format!("path {} {}", path.name(), path as u32));
    }
    for register in MAP {
        let (name, address, count) = (register.name, register.address, register.count);
        let reset = (register.reset).map_or("-".into(), |value| format!("{value:#x}"));
        let access = register.access;
        facts.push(format!("{name}[{count}] {address:#05x} {access:?} {reset}"));
        for field in register.fields {
            facts.push(format!("{name}.{} {:#010x}", field.name, field.mask()));
        }
    }
    facts
}

#[test]
fn everything_released_is_still_there() {
    let facts = facts();
    let broken: Vec<_> = (RELEASED.lines())
        .filter(|line| !facts.iter().any(|fact| fact == line))
        .collect();
    assert!(
        broken.is_empty(),
        "{broken:#?} no longer hold; the map is now:\n{}",
        facts.join("\n")
    );
}

#[test]
fn nothing_overlaps_and_reset_values_fit() {
    let mut free_from = 0;
    for register in MAP {
        let name = register.name;
        assert!(register.address >= free_from, "{name}");
        assert_eq!(register.address % 4, 0, "{name}");
        free_from = register.element(register.count);
        let widths: usize = register.fields.iter().map(|field| field.width).sum();
        assert_eq!(widths, register.mask().count_ones() as usize, "{name}");
        assert_eq!(register.reset.unwrap_or(0) & !register.mask(), 0, "{name}");
    }
}

#[test]
fn a_limit_saturates_and_a_signed_weight_is_cut() {
    use registers::{limit_frames, limit_gamma, weight};
    assert_eq!(limit_frames::REGISTER.fit(0x1_0000), 0xffff);
    assert_eq!(limit_gamma::REGISTER.fit(0x1_fffe), 0x1_fffe);
    assert_eq!(weight::REGISTER.fit(-2_i32 as u32), 0x3_fffe);
}

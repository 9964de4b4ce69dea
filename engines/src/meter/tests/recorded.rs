//! The board's checks on couplers' waves that were recorded at accelerators.

use std::path::Path;

use quadprobe_fw::Flags;
use quadprobe_golden::{Method, Topology};
use quadprobe_hdl::Iq;

use super::faults::read;

#[test]
fn a_flat_top_is_trusted_and_a_whole_pulse_is_not() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/coupler");
    if !folder.exists() {
        return println!("SKIPPED: there is no {}", folder.display());
    }
    for (name, full_scale, flat_top, magnitude) in [
        ("psi-gun.csv", 1.0, 860..890, 0.079_811),
        ("flash-cavity6.csv", 32.0, 700..1200, 0.033_549),
        ("lbnl-pulse.csv", 262_144.0, 200..235, 0.944_513),
    ] {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        let frame = |line: &str| {
            let counts = |cell: &str| {
                Some((cell.parse::<f64>().ok()? * 32_768.0 / full_scale).round() as i16)
            };
            let row: Vec<_> = line.split(',').map(counts).collect::<Option<_>>()?;
            Some(vec![Iq::new(row[0], row[1]), Iq::new(row[2], row[3])])
        };
        let frames: Vec<_> = text.lines().filter_map(frame).collect();

        let (gamma, flags, _) = read(Topology::Coupler, Method::Power, &frames[flat_top]);
        assert!((gamma.norm() - magnitude).abs() < 2e-4, "{name}: {gamma}");
        assert_eq!(flags, Flags::NONE, "{name}");
        for (method, flag) in [
            (Method::Power, Flags::INCOHERENT),
            (Method::Coherent, Flags::MODULATED),
        ] {
            let (_, flags, details) = read(Topology::Coupler, method, &frames);
            assert!(
                flags.contains(flag),
                "{name} {method}: {flags:?} {details:?}"
            );
        }
    }
}

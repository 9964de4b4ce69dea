//! What `--setup` makes: the limits in the C header, and a core that protects from reset.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use quadprobe_engines::rtl_core::{CORE, Driver, Waits, beats};
use quadprobe_hdl::Iq;
use quadprobe_registers::interlock;
use quadprobe_tools::verilator::{Design, Optimisation};
use tempfile::{TempDir, tempdir};

use crate::common;

const COUPLER: &str = "topology = \"coupler\"\nfrequency_hz = 1e8\n";
const LIMITS: &str = "[interlock]\nvswr = 3\ngate_dbfs = -30\nframes = 4\nblanking_frames = 10\n";

/// A folder with `setup.toml`, and the arguments that generate into it.
fn prepare(setup: &str, flags: &[&str]) -> (TempDir, Vec<String>) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("setup.toml");
    fs::write(&path, setup).unwrap();
    let own = [
        format!("--setup={}", path.display()),
        format!("-o={}", folder.path().display()),
    ];
    let arguments = ["generate"]
        .iter()
        .chain(flags)
        .map(|flag| flag.to_string());
    (folder, arguments.chain(own).collect())
}

fn generate(setup: &str, flags: &[&str]) -> TempDir {
    let (folder, arguments) = prepare(setup, flags);
    crate::quietly(common::command().args(arguments));
    folder
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn an_armed_core_protects_with_no_bus_master_and_again_after_a_reset() {
    let setup = format!("{COUPLER}{LIMITS}armed = true\n");
    let folder = generate(&setup, &["--paths=coherent", "--channels=2"]);
    let named = |path: std::path::PathBuf| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        (name, fs::read_to_string(path).unwrap())
    };
    let files: BTreeMap<_, _> = crate::verilog(folder.path())
        .into_iter()
        .map(named)
        .collect();
    let design = Design::new(CORE)
        .files(files)
        .optimisation(Optimisation::None);
    let mut core = Driver::new(design.build().unwrap().instance()).unwrap();
    let permit_after = |core: &mut Driver<_>, channel, reflected, frames| {
        let frame = [Iq::new(8000, 0), Iq::new(0, reflected)];
        (0..frames).for_each(|_| core.samples.extend(beats(channel, &frame).map(Some)));
        core.run(2 * frames + 20).unwrap();
        core.get(core.pins.permit)
    };
    for _ in 0..2 {
        assert_eq!(permit_after(&mut core, 0, 0, 10), 0b00);
        assert_eq!(permit_after(&mut core, 0, 3990, 600), 0b01);
        assert_eq!(permit_after(&mut core, 1, 0, 1), 0b11);
        // The blanking's other 9 frames, and 3 of the count.
        assert_eq!(permit_after(&mut core, 1, 4010, 12), 0b11);
        assert_eq!(permit_after(&mut core, 1, 4010, 1), 0b01);
        let (state, _) = core.read(interlock::ADDRESS, Waits::default()).unwrap();
        assert_eq!(state, interlock::ARMED.mask() | interlock::VSWR.mask());
        core.reset().unwrap();
    }
}

#[test]
fn the_header_has_the_limits_in_the_units_of_the_registers() {
    let header = read(
        generate(&format!("{COUPLER}{LIMITS}"), &[]).path(),
        "quadprobe_setup.h",
    );
    let word = |name: &str| -> f64 {
        let (_, rest) = header.split_once(&format!("{{QUADPROBE_{name}, ")).unwrap();
        rest.split('u').next().unwrap().parse().unwrap()
    };
    assert_eq!(word("LIMIT_GAMMA"), 0.25 * 131_072.0);
    let counts = ["FRAMES", "BLANKING", "RECOVERY"].map(|name| word(&format!("LIMIT_{name}")));
    assert_eq!(counts, [4.0, 10.0, 8.0]);
    let gate = (32_768.0 * word("WEIGHT(0)") / 512.0 / 1024.0).powi(2) * 1e-3;
    assert!((word("LIMIT_GATE") / gate - 1.0).abs() < 1e-4);
}

#[test]
fn real_samples_bring_the_down_converter() {
    let real = "if_hz = 13.56e6\nsample_rate_hz = 50e6\nframe_samples = 16\n";
    let folder = generate(&format!("{COUPLER}{real}"), &[]);
    assert!(read(folder.path(), "quadprobe_downconverter.h").contains("for 16 samples a frame"));
    let command = "--paths coherent,power --channels 1 --topology coupler --interlock full";
    assert!(read(folder.path(), "quadprobe_core.h").contains(command));
    assert!(folder.path().join("quadprobe_downconverter.v").exists());
}

#[test]
fn a_core_that_cannot_serve_the_setup_is_refused() {
    for (flags, cause) in [
        (&["--topology=switched"][..], "its topology is coupler"),
        (&["--paths=phase"], "does not work on a coupler"),
        (
            &["--paths=coherent", "--interlock=basic"],
            "asks for more than this core has",
        ),
        (&["--interlock=basic"], "come with the full interlock"),
    ] {
        let (folder, arguments) = prepare(&format!("{COUPLER}{LIMITS}"), flags);
        let output = common::command().args(arguments).output().unwrap();
        let line = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && line.contains(cause),
            "{line}"
        );
        assert!(crate::verilog(folder.path()).is_empty());
    }
}

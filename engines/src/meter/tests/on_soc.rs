//! The built image on the simulated soft core, against the same code on the host.

use quadprobe_fw::image;
use quadprobe_golden::Topology::Switched;

use super::bench::Bench;
use super::{LOAD, default_settings, frame};
use crate::board::Soc;

const FRAME_CLOCKS: u64 = 500;

/// The reply to some lines, with frames arriving meanwhile.
fn ask(soc: &mut Soc, lines: &[u8]) -> String {
    let words: Vec<_> = frame(Switched, LOAD, -10.0)
        .iter()
        .map(|sample| sample.to_word())
        .collect();
    soc.send(lines);
    let reply = (0..4000).find_map(|_| {
        soc.feed(&words, words.len(), FRAME_CLOCKS);
        soc.read_line(0).ok()
    });
    reply.unwrap_or_else(|| panic!("no reply to {}", lines.escape_ascii()))
}

#[test]
fn the_image_answers_as_the_library_does_on_the_host() {
    let setup = format!("{};SET?", default_settings(Switched).scpi_command());
    let garbage = format!(
        "\u{1}\u{ff}\r{}\rMEAS:NOTHING?\rSYST:ERR?;ERR?;ERR?;ERR?",
        "A".repeat(3000)
    );
    let session = [
        "*IDN?;*ESR?;*TST?",
        "MEAS:GAMM?",
        "SYST:ERR?",
        &setup,
        "measure:all?;:fetc:pow:refl?",
        "SENS:METH PHAS;AVER:COUN 1.2e1;:MEAS:ALL?;:FRAM:RATE?",
        &garbage,
        "TRAC:RAW? 3",
        "METH POW;:POW:FSC 63;:CORR:LOSS 0.5;:MEAS:ALL?;:FETC:DET?;WATT?;IMP?;:CORR:LOSS DEF",
        "*RST;INT:LIM:VSWR 2.1;GATE -33.3 DBFS;GATE?;:INT:ARM;:MEAS:VSWR?;:INT:STAT?",
        "INT:LIM:VSWR 1.9;:AVER:COUN 40;:MEAS:FLAG?;:INT:STAT?;TRIP:COUN?;:TRAC:TRIP? 5,2",
    ];
    let (mut soc, mut bench) = (
        Soc::new(image::ram_words(None)).unwrap(),
        Bench::without_setup(),
    );
    for line in session {
        assert_eq!(
            ask(&mut soc, format!("{line}\n").as_bytes()),
            bench.ask(line),
            "{line:.80}"
        );
    }
}

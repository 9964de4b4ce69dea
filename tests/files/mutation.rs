//! Seeded damage to a file of each kind: it is read or refused in one line, and nothing panics.
//! `fuzz/` does the same under coverage guidance, and for longer.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{DUAL, Folder, arrays, binary, common, setups, touchstone, with_arguments};

const ROUNDS: usize = 100;
const TOKENS: [&[u8]; 12] = [
    b"\"",
    b",",
    b";",
    b"\n",
    b"\r",
    b" ",
    b"#",
    b"-",
    b"1e400",
    b"\0",
    b"\xff\xff",
    b"[",
];

fn mutate(original: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(0..8));
        let insert = match random.random_range(0..4) {
            0 => Vec::new(),
            1 => vec![random.random()],
            2 => bytes[start..end].repeat(3),
            _ => TOKENS.choose(random).unwrap().to_vec(),
        };
        bytes.splice(start..end, insert);
    }
    bytes
}

#[test]
fn damaged_files_never_crash_a_reader() {
    let table = "Title\nX,i1,q1,i2,q2,channel,Start,Increment\nSequence,V,V,V,V,,0,1\n\
        0,1.5,-2,\"3\",4e1,0\n1,5,6,7,8,1\n";
    let wav = binary::wav(4, 24, hound::SampleFormat::Int, |counts| counts as i32);
    let npy = arrays::npy("'<i2'", "(2, 4)", &binary::raw());
    let book = arrays::workbook(&[("A", "i1|q1|i2|q2\n1|2|3|4")]);
    let (folder, mut random) = (Folder::new(), ChaCha8Rng::seed_from_u64(1));
    for (name, original, setup) in [
        ("c.csv", table.as_bytes(), DUAL),
        ("c.csv", table.as_bytes(), ""),
        ("c.wav", &wav, DUAL),
        ("c.npy", &npy, DUAL),
        ("c.xlsx", &book, DUAL),
        ("a.s1p", touchstone::VERSION_2.as_bytes(), ""),
        ("s.toml", setups::VERSION_1.as_bytes(), ""),
    ] {
        let mut refusals = 0;
        for _ in 0..ROUNDS {
            let bytes = mutate(original, &mut random);
            let output = with_arguments(&folder.write(name, &bytes), setup, |arguments| {
                common::command().args(arguments).output().unwrap()
            });
            let stderr = String::from_utf8_lossy(&output.stderr);
            let outcome = (output.status.code(), stderr.lines().count());
            assert!(
                matches!(outcome, (Some(0), 0) | (Some(2), 1)),
                "{}: {stderr}",
                bytes.escape_ascii()
            );
            refusals += outcome.1;
        }
        assert!(
            (1..ROUNDS).contains(&refusals),
            "{name}: the damage must give both outcomes"
        );
    }
}

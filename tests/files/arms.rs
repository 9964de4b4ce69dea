//! Couplers and V-I sensors, with I and Q or real samples, and the keys that came with them.

use quadprobe::Setup;
use serde_json::json;

use crate::binary::{FRAMES, raw, sigmf, wav16};
use crate::common::public_data;
use crate::{
    DUAL, Folder, assert_refused, assert_rows, inspect, inspect_path, names, refusal_of_path,
    warnings,
};

const COUPLER: &str = "topology = 'coupler'\n";
const REAL: &str = "topology = 'coupler'\nif_hz = 125\nsample_rate_hz = 1000\nframe_samples = 8\n";

#[test]
fn every_format_gives_complex_or_real_rows() {
    let real_rows: Vec<[f64; 2]> = FRAMES.as_flattened().as_chunks().0.into();
    let folder = Folder::new();
    let recording = |datatype| {
        let global = json!({"core:datatype": datatype, "core:num_channels": 2});
        sigmf(&folder, global, json!([]), &raw())
    };
    assert_rows(&inspect("c.raw", raw(), COUPLER), &FRAMES, "raw");
    assert_rows(&inspect("c.wav", wav16(4), COUPLER), &FRAMES, "WAV");
    assert_rows(
        &inspect_path(&recording("ci16_le"), COUPLER),
        &FRAMES,
        "SigMF",
    );
    assert_rows(&inspect("c.raw", raw(), REAL), &real_rows, "real raw");
    assert_rows(&inspect("c.wav", wav16(2), REAL), &real_rows, "real WAV");
    assert_rows(
        &inspect_path(&recording("ri16_le"), REAL),
        &real_rows,
        "real SigMF",
    );
    assert!(refusal_of_path(&recording("ci16_le"), REAL).contains("remove if_hz"));
    let faster = REAL.replace("= 1000", "= 2000").replace("125", "250");
    assert!(warnings(&inspect("c.wav", wav16(2), &faster)).contains("sample rate is 1000 Hz"));
}

#[test]
fn full_scale_and_the_sign_of_q_reach_the_right_columns() {
    let keys = "full_scale = 16384\ninvert_q = true\n";
    let report = inspect(
        "c.csv",
        "i_q,i_i,v_q,v_i\n4,3,2,1\n",
        &format!("topology = 'vi'\n{keys}"),
    );
    assert_rows(&report, &[[2.0, -4.0, 6.0, -8.0]], "I and Q");
    let real = REAL.replace("coupler", "vi") + keys;
    assert_rows(
        &inspect("c.csv", "i,v\n2,1\n", &real),
        &[[2.0, 4.0]],
        "real",
    );
    assert_refused("c.csv", "fwd,refl\n1,2\n", COUPLER, "add if_hz");
    assert_refused("c.csv", "v_i,v_q,i_i,i_q\n1,2,3,4\n", &real, "remove if_hz");
}

#[test]
fn measured_waves_open_as_they_are() {
    let mapped = |fwd, refl| format!("{REAL}[columns]\nfwd = '{fwd}'\nrefl = '{refl}'");
    for (file, setup, first) in [
        ("coupler/psi-gun.csv", COUPLER.into(), "fwd_i"),
        ("coupler/flash-cavity1.csv", COUPLER.into(), "fwd_i"),
        ("coupler/flash-cavity6.csv", COUPLER.into(), "fwd_i"),
        ("coupler/lbnl-pulse.csv", COUPLER.into(), "fwd_i"),
        ("if/psi-pulse.csv", mapped("kly", "boc"), "fwd"),
        ("if/psi-cw.csv", mapped("ch2", "ch0"), "fwd"),
    ] {
        let Some(path) = public_data(file) else {
            return;
        };
        let report = inspect_path(&path, &setup);
        let lines = std::fs::read_to_string(&path).unwrap().lines().count();
        assert_eq!(report["rows"], lines - 1, "{file}");
        assert_eq!(
            (names(&report)[0], warnings(&report).as_str()),
            (first, ""),
            "{file}"
        );
    }
}

#[test]
fn keys_for_transmitters_have_their_values_and_defaults() {
    let keys = "full_scale_dbm = 60\nline_loss_db = 1.5\nclip_counts = 32752\n\
                [interlock]\nvswr = 2\nframes = 1e3\nself_check = 0.1";
    let setup = Setup::parse(&format!("{REAL}{keys}"), "s").unwrap();
    assert_eq!(
        (setup.frame_rate_hz, setup.full_scale_dbm),
        (Some(125.0), Some(60.0))
    );
    assert_eq!((setup.line_loss_db, setup.clip_counts), (1.5, 32752));
    let expected = json!({
        "vswr": 2.0, "gate_dbfs": -40.0, "frames": 1000, "recovery_frames": 8, "blanking_frames": 0,
        "smoothing_frames": 1, "reflected_dbfs": null, "reflected_frames": 1, "stuck_frames": 0,
        "self_check": 0.1, "armed": false,
    });
    assert_eq!(json!(setup.interlock), expected);
    let off = Setup::parse(&format!("{DUAL}[interlock]\nself_check = 0"), "s").unwrap();
    assert_eq!(off.interlock_or_default().self_check, None);
    let dual = Setup::parse(DUAL, "s").unwrap();
    assert_eq!(
        (dual.interlock, dual.interlock_or_default().gate_dbfs),
        (None, -20.0)
    );
}

#[test]
fn a_wrong_key_for_transmitters_is_refused_with_its_line() {
    let with = |keys: &str| format!("{COUPLER}{keys}");
    for (text, cause) in [
        (REAL.replace("125", "0"), "line 2: if_hz must be above 0"),
        (REAL.replace("125", "500"), "line 2: if_hz"),
        (REAL.replace("125", "3000"), "line 2: if_hz"),
        (REAL.replace("= 8", "= 2"), "line 4: "),
        (
            REAL.replace("= 8", "= 8.5"),
            "line 4: frame_samples must be a whole number",
        ),
        (
            format!("{REAL}frame_rate_hz = 1000"),
            "line 5: sample_rate_hz and frame_samples give 125",
        ),
        (with("if_hz = 1e6"), "line 2: real samples need all of"),
        (
            format!("{DUAL}if_hz = 1e6"),
            "line 4: topology dual has no real samples",
        ),
        (
            with("[columns]\nfwd = 'a'"),
            "line 3: column fwd holds real samples",
        ),
        (
            with("line_loss_db = -1"),
            "line 2: line_loss_db must be at least 0",
        ),
        (
            with("clip_counts = 40000"),
            "line 2: clip_counts must be a whole number from 1 to 32767",
        ),
        (
            with("[interlock]\nvswr = 1"),
            "line 3: vswr must be at least 1.01",
        ),
        (
            with("[interlock]\nframes = 0"),
            "line 3: frames must be a whole number from 1",
        ),
        (
            with("[interlock]\nsmoothing_frames = 3"),
            "line 3: smoothing_frames must be a power of two",
        ),
        (
            with("[interlock]\nvsvr = 2"),
            "line 3: unknown key \"vsvr\"; did you mean vswr?",
        ),
    ] {
        assert_refused("s.toml", text, "", cause);
    }
}

#[test]
fn a_frequency_in_another_unit_is_doubted() {
    let probes = "topology = 'switched'\nprobe_positions_mm = [30, 55, 80, 105]\n";
    for (text, is_doubted) in [
        (format!("{DUAL}frequency_hz = 1500"), true),
        (format!("{DUAL}frequency_hz = 1.5e6"), true),
        (format!("{DUAL}frequency_hz = 1e9"), false),
        (format!("{probes}frequency_hz = 1.5e6"), true),
        (format!("{COUPLER}frequency_hz = 13.56"), true),
        (format!("{COUPLER}frequency_hz = 400e3"), false),
    ] {
        let said = warnings(&inspect("s.toml", &text, ""));
        assert_eq!(said.contains("it is in hertz"), is_doubted, "{text}");
    }
}

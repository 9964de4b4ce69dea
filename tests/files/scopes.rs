//! Oscilloscopes' layouts: small made-up files, and real ones.

use crate::common::public_data;
use crate::{DUAL, SLIDE, assert_refused, assert_rows, inspect, inspect_path, names, spans};

/// A setup that takes the position and the detector from the columns so named.
fn mapping(position: &str, u: &str) -> String {
    format!("{SLIDE}[columns]\nposition_mm = {{ name = '{position}', scale = 1 }}\nu = '{u}'")
}

#[test]
fn every_layout_gives_its_channels() {
    let rows = "-1e-3,1.5,2.5\n0,3.5,4.5\n";
    let mso = "Model,MSO64\nFirmware Version,1.2\n\nChannel,CH1,CH2\nWaveform Type,ANALOG,ANALOG\n\
        Sample Interval,1e-3,1e-3\nRecord Length,2,2\nVertical Units,V,V\nLabel,,\nTIME,CH1,CH2\n";
    let siglent = "Record Length,Analog:2\nSample Interval,CH1:0.001\nVertical Units,CH1:V,CH2:V\n\
        Source,CH1,CH2\nModel Number,SDS1204X-E\nSoftware Version,6.1.26\nSecond,Volt,Volt\n";
    let tds = "Record Length,2,,-1e-3,1.5,,Record Length,2,,-1e-3,2.5,\nSource,CH1,,0,3.5,,Source,CH3,,0,4.5,\n";
    let rigol =
        "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1e-3,1e-3\n0,1.5,2.5,\n1,3.5,4.5,\n";
    for (text, [first, second]) in [
        (format!("{mso}{rows}"), ["CH1", "CH2"]),
        (format!("{siglent}{rows}"), ["CH1", "CH2"]),
        (tds.into(), ["CH1", "CH3"]),
        (rigol.into(), ["CH1", "CH2"]),
        (
            format!(
                "X,CH1,CH2,\nSecond,Volt,Volt,\n{}",
                rows.replace('\n', ",\n")
            ),
            ["CH1", "CH2"],
        ),
        (
            format!("x-axis,1,2\nsecond,Volt,Volt\n-3e-3,,\n-2e-3,,9\n{rows}"),
            ["1", "2"],
        ),
        (format!("x-axis,3,4\n{rows}"), ["3", "4"]),
        (rows.replace('\n', "\r"), ["2", "3"]),
    ] {
        let report = inspect("scope.csv", &text, &mapping(first, second));
        assert_rows(&report, &[[1.5, 2.5], [3.5, 4.5]], &text);
        let unaided = inspect("scope.csv", &text, "");
        assert_eq!(names(&unaided)[1..3], [first, second], "{text}");
        assert_eq!(unaided["rows"], 2, "{text}");
    }
    let siglent = inspect(
        "s.csv",
        "Source,CH1\nSecond,Volt\n1,2\n",
        &mapping("Second", "Volt"),
    );
    assert_rows(&siglent, &[[1.0, 2.0]], "by the names of the units");
    let time = inspect("scope.csv", rigol, &mapping("time_s", "CH1"));
    assert_rows(&time, &[[-1e-3, 1.5], [0.0, 3.5]], "Rigol's time");
    let resaved = "x;ch1;start;increment\nsequence;volt;1,080;0,002\n0;1,5\n1;3,5\n";
    let time = inspect("scope.csv", resaved, &mapping("time_s", "CH1"));
    assert_rows(&time, &[[1.08, 1.5], [1.082, 3.5]], resaved);
    let uncounted = "CH1,CH2,Start,Increment\nVolt,Volt,0,1\n1.5,2.5\n";
    assert_eq!(names(&inspect("scope.csv", uncounted, "")), ["CH1", "CH2"]);
}

#[test]
fn many_leading_rows_may_be_empty() {
    let text = format!(
        "x-axis,1,2\nsecond,Volt,Volt\n{}0,1,2\n",
        "-1e-3,,\n".repeat(30_000)
    );
    assert_rows(
        &inspect("scope.csv", text, &mapping("1", "2")),
        &[[1.0, 2.0]],
        "Keysight",
    );
}

#[test]
fn real_exports_are_read_to_their_end() {
    // The ranges are those of each file's second numeric column, found with awk.
    for (file, rows, name, range) in [
        (
            "scope/keysight_2ch.csv",
            2000,
            "1",
            [-0.00603015069, -0.00020100502],
        ),
        ("scope/rigol_DS1102E-D.csv", 600, "CH1", [-1.36, 4.48]),
        ("scope/rigol_DS2072A-1.csv", 1400, "CH1", [0.008, 0.328]),
        ("scope/rs_rtp_04.csv", 4000, "2", [-0.0598838, 0.00194306]),
        (
            "scope/tek_dpo2024b_head.csv",
            2000,
            "Glitch Capture CH1",
            [-0.090000003576, 0.094000004232],
        ),
        ("slotted-line/fmf_short.csv", 1200, "CH1", [17.6, 57.6]),
        (
            "multi-probe/multipac_120MHz_SWR4.csv",
            358,
            "Multipacting max (uA)",
            [8.157, 14.72],
        ),
    ] {
        let Some(path) = public_data(file) else {
            return;
        };
        let report = inspect_path(&path, "");
        assert_eq!(report["rows"], rows, "{file}");
        assert_eq!(names(&report)[1], name, "{file}");
        assert_eq!(spans(&report)[1][..2], range, "{file}");
    }
}

#[test]
fn rigol_settings_in_the_header_head_no_columns() {
    for (header, end) in [
        ("CH1V,CH2V,t0 =-5.000000e-03, tInc = 1.000000e-06,", ",,"),
        ("CH1(V),CH2(V),t0 = -0.005s, tInc = 1e-06,", ","),
    ] {
        let text = format!("{header}\n1.5,2.5{end}\n3.5,4.5{end}\n");
        let rows = [[1.5, 2.5], [3.5, 4.5]];
        assert_rows(
            &inspect("c.csv", &text, &mapping("CH1", "CH2")),
            &rows,
            header,
        );
        assert_rows(&inspect("c.csv", &text, ""), &rows, header);
    }
}

#[test]
fn a_logic_analysers_words_are_read_in_their_radix() {
    let text = "Sample in Buffer,top/i1[15:0],q1[11:0],i2[3:0],q2[15:0]\n\
                Radix - UNSIGNED,HEX,UNSIGNED,BINARY,SIGNED\n0,fffe,4095,1000,-7\n1,1e02,2047,0111,7\n";
    let rows = [[-2.0, -1.0, -8.0, -7.0], [7682.0, 2047.0, 7.0, 7.0]];
    for text in [
        text.into(),
        text.replace(',', ";"),
        text.replace("Radix - ", ""),
    ] {
        assert_rows(&inspect("c.csv", &text, DUAL), &rows, &text);
    }
    assert_eq!(
        spans(&inspect("c.csv", text, ""))[1][..2],
        [7682.0, 65534.0]
    );
    let offset = format!("{DUAL}[columns]\nq1 = {{ offset = -2048 }}");
    assert_eq!(
        spans(&inspect("c.csv", text, &offset))[1][..2],
        [-1.0, 2047.0]
    );
    assert_refused(
        "c.csv",
        text.replace("4095", "4096"),
        DUAL,
        "line 3: column q1[11:0] is \"4096\", which is wider",
    );
}

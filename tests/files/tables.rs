//! Tables as people save them read the same as clean ones.

use serde_json::{Value, json};

use crate::{DUAL, SLIDE, assert_rows, encodings, inspect, names, pipe};

const CLEAN: &str = "position_mm,i,q\n20,0.5,-1046\n21.25,-0.125,7\n";
const ROWS: [[f64; 3]; 2] = [[20.0, 0.5, -1046.0], [21.25, -0.125, 7.0]];

/// Asserts that each text gives `ROWS`, with so many warnings.
#[track_caller]
fn assert_all_read(texts: &[&str], warnings: usize) {
    for text in texts {
        let report = inspect("c.csv", text, SLIDE);
        assert_rows(&report, &ROWS, text);
        assert_eq!(
            report["warnings"].as_array().unwrap().len(),
            warnings,
            "{text}: {report}"
        );
    }
}

#[test]
fn any_encoding_and_line_end() {
    for (name, bytes) in encodings(&format!("Messung bei 23 °C\n{CLEAN}")) {
        assert_rows(&inspect("c.csv", &bytes, SLIDE), &ROWS, name);
        let piped: Value = serde_json::from_slice(&pipe(&bytes, SLIDE).stdout).expect(name);
        assert_rows(&piped, &ROWS, name);
    }
}

#[test]
fn any_separator_and_decimal_mark() {
    for separator in ["\t", ";", "|", " ", "   ", "\t\t", " ; "] {
        let points = CLEAN.replace(',', separator);
        assert_all_read(&[&points, &points.replace('.', ",")], 0);
    }
    assert_all_read(
        &[
            &CLEAN.replace(',', ", "),
            &CLEAN.replace('\n', ",\n"),
            "sep=;\nposition_mm;i;q\n20;0,5;-1.046\n21,25;-0,125;7\n",
            "position_mm,i,q\n20,\"0,5\",-1046\n\"21,25\",\"-0,125\",7\n",
            "position_mm,i,q\n20,0.5,\"-1,046\"\n21.25,-0.125,7\n",
            "\"position_mm\", \"i\", \"q\"\n\"20\", \"0.5\", \"-1046\"\n\"21.25\", \"-0.125\", \"7\"\n",
            "position_mm,i,q\n2.000000000000000000e+01,5E-1,\u{2212}1046\n+21.25,-.125,7.\n",
            "position_mm\ti\tq\n20\t0,5\t-1 046\n21,25\t-0,125\t7\n",
            "position_mm,i,q\n20 mm,0.5,-1046\n21.25mm,-0.125,7\n",
        ],
        0,
    );
}

#[test]
fn any_header() {
    let headed = |header: &str| CLEAN.replace("position_mm,i,q", header);
    for header in [
        " Position_MM , I , Q ",
        "Position (mm),I [V],Q (V)",
        "# position_mm,i,q",
        "# position_mm i q",
        "%position_mm,i,q\n% one, two, three",
        "position,i,q\nmm,counts,counts",
        "Bench 3, slotted line, second try\n\nOperator,,\nPoints,2\nposition_mm,i,q",
        "\"An unclosed quote\nposition_mm,i,q",
        "1,2,3\nposition_mm,i,q",
        "Position in mm,I in V,Q in V",
        "\"position\n(mm)\",i,q",
    ] {
        assert_all_read(&[&headed(header)], 0);
    }
    assert_all_read(
        &["position (mm)  i (V)  q (V)\n20 0.5 -1046\n21.25 -0.125 7\n"],
        0,
    );
}

#[test]
fn other_columns_and_lines_are_passed_over() {
    assert_all_read(
        &[
            "Samples\t2\t2\t2\nX0\t0\t0\t0\nDelta_X\t1\t1\t1\nX_Value\tposition_mm\ti\tq\tComment\n\
             \t20\t0.5\t-1046\n\t21.25\t-0.125\t7\n",
            "at,position_mm,i,q\nmax,20,0.5,-1046\nmin,21.25,-0.125,7\n",
            "n,position_mm,i,q\n1,20,0.5,-1046\nn/a,21.25,-0.125,7\n",
            ",q,position_mm,i\n0,-1046,20,0.5\n1,7,21.25,-0.125\n",
            "when,position_mm,i,q\n2024-05-01 10:00:00,20,0.5,-1046\n2024-05-01 10:00:01,21.25,-0.125,7\n",
            "position_mm,i,q,note\n20,0.5,-1046,\"two\nlines, \"\"quoted\"\"\"\n21.25,-0.125,7\n",
            "position_mm,i,q,note\n20,0.5,-1046,5\" probe\n21.25,-0.125,7,6\" probe\n",
            "\n\nposition_mm,i,q\n,,\n20,0.5,-1046 # retuned\n \n# 1,2,3\n21.25,-0.125,7\n,,\n",
            "position_mm,i,q\n20,0.5,-1046\n\u{feff}position_mm,i,q\n21.25,-0.125,7\n",
        ],
        0,
    );
}

#[test]
fn what_is_assumed_or_left_out_gets_a_warning() {
    assert_all_read(
        &[
            "20 0.5 -1046\n21.25 -0.125 7\n",
            "A title\n20,0.5,-1046\n21.25,-0.125,7\n",
            "position_mm,i,q\n18,,\n19,,\n20,0.5,-1046\n21.25,-0.125,7\n",
            "position_mm,i,q,chanel\n20,0.5,-1046,0\n21.25,-0.125,7,1\n",
            &format!("{CLEAN}\nEnd of export\n"),
            &format!("{CLEAN}Exported by,Ada\n"),
            &format!("{CLEAN}Total,0.375,-1039\n"),
            "n,position_mm,i,q\n1,20,0.5,-1046\n2,21.25,-0.125,7\nGesamt,41.25,0.375,-1039\n",
            "n,position_mm,i,q\nA,20,0.5,-1046\nB,21.25,-0.125,7\nTotal:,41.25,0.375,-1039\n",
        ],
        1,
    );
    let cut = inspect(
        "c.csv",
        format!("i1,q1,i2,q2\n{}1,2,3,79", "1,2,3,7991\n".repeat(3)),
        DUAL,
    );
    assert!(
        cut["warnings"][0]
            .as_str()
            .unwrap()
            .contains("line 5: the file stops"),
        "{cut}"
    );
    let volts = inspect("c.csv", "i1,q1,i2,q2\nV,V,V,V\n1,2,3,4\n", DUAL);
    assert!(
        volts["warnings"][0]
            .as_str()
            .unwrap()
            .contains("add full_scale"),
        "{volts}"
    );
}

#[test]
fn stated_units_are_converted() {
    let text = "Freq (GHz),Channel,Position/cm,i (mV),q\n1.5,3,2,500,1\n";
    let report = inspect("c.csv", text, SLIDE);
    assert_eq!(
        names(&report),
        ["position_mm", "i", "q", "channel", "frequency_hz"]
    );
    assert_rows(&report, &[[20.0, 0.5, 1.0, 3.0, 1.5e9]], text);
    for header in [
        "position,u\ncentimeters,millivolts",
        "# position,u\n# cm,mV",
        "cm,mV\nposition,u",
        "position,u\ncm,mV\ncarriage,diode",
        "Position in cm,U in mV",
    ] {
        let report = inspect("c.csv", format!("{header}\n2,500\n"), SLIDE);
        assert_rows(&report, &[[20.0, 0.5]], header);
    }
}

#[test]
fn mapping_comes_before_full_scale_and_the_sign_of_q() {
    let setup = format!(
        "{SLIDE}full_scale = 4\ninvert_q = true\n[columns]\n\
         position_mm = {{ name = 'Путь', scale = 2, offset = 1 }}\ni = 'CH1'\nq = {{ name = 3, offset = 1 }}"
    );
    let text = encoding_rs::WINDOWS_1251.encode("Путь;ch1;CH2\n10;1;2\n").0;
    assert_rows(
        &inspect("c.csv", text, &setup),
        &[[21.0, 8192.0, -24576.0]],
        "mapped",
    );
    let own = inspect("c.csv", "position_mm,i,q\n10,1,2\n", &setup);
    assert_rows(&own, &[[10.0, 8192.0, -16384.0]], "our own names");
}

#[test]
fn decimal_mark_settles_a_doubt() {
    let text = "position_mm;u\n1,250;2,500\n";
    for (mark, row) in [(',', [1.25, 2.5]), ('.', [1250.0, 2500.0])] {
        let setup = format!("{SLIDE}decimal_mark = '{mark}'");
        assert_rows(&inspect("c.csv", text, &setup), &[row], text);
    }
}

#[test]
fn three_decimals_are_read_where_the_separator_speaks_for_them() {
    for (text, warnings) in [
        ("position_mm,u\n20,1.250\n", 0),
        ("position_mm\tu\n20\t1.250\n", 0),
        ("position_mm;u\n20;1,250\n", 1),
    ] {
        let report = inspect("c.csv", text, SLIDE);
        assert_rows(&report, &[[20.0, 1.25]], text);
        assert_eq!(report["warnings"].as_array().unwrap().len(), warnings);
    }
}

#[test]
fn a_chopped_source_adds_its_columns() {
    let text = "TIME,position_mm,i,q,chopper\n0.5,1,2,3,4\n";
    let report = inspect("c.csv", text, &format!("{SLIDE}chopper_hz = 1e3"));
    assert_eq!(
        names(&report),
        ["position_mm", "i", "q", "chopper", "time_s"]
    );
    assert_eq!(
        names(&inspect("c.csv", text, SLIDE)),
        ["position_mm", "i", "q"]
    );
}

#[test]
fn the_report_keeps_its_keys() {
    let mut report = inspect("c.csv", "x;u\nmm;V\n1,5;2\n", "");
    report["file"] = json!("c.csv");
    let column = |name, unit, value| json!({"name": name, "source": null, "unit": unit, "min": value, "max": value, "mean": value});
    let expected = json!({
        "file": "c.csv", "format": "table", "encoding": "UTF-8", "separator": "semicolon",
        "decimal_mark": ",", "header_line": 1, "rows": 1, "warnings": [],
        "columns": [column("x", "mm", 1.5), column("u", "V", 2.0)],
    });
    assert_eq!(report, expected);
}

#[test]
fn row_names_have_no_cell_in_the_header() {
    assert_all_read(
        &[
            "\"position_mm\" \"i\" \"q\"\n\"7\" 20 0.5 -1046\n\"3\" 21.25 -0.125 7\n",
            "position_mm\ti\tq\nfirst\t20\t0.5\t-1046\nsecond\t21.25\t-0.125\t7\n",
        ],
        0,
    );
    assert_all_read(&["position_mm i q\n1 20 0.5 -1046\n2 21.25 -0.125 7\n"], 1);
}

#[test]
fn summaries_and_a_cut_last_line_are_left_out() {
    for end in [
        "\nMin,-0.125,-1046\nMax,0.5,7\nStd. dev.,0.3,526\n",
        "count,2,2,2\nmean,20.6,0.2,-519\n25%,20.3,0.1,-782\n",
        "41.25,0.375,-1039,Sum\n",
        "Среднее,0.2,-519\n",
        "22,0.1",
        "22,0.1,",
        "22,0.1,-",
        "22,0.1,7e",
        "22,0.1,7\0\0\0\0",
    ] {
        assert_all_read(&[&format!("{CLEAN}{end}")], 1);
    }
    let text = format!("position_mm,u\n{}1,79", "1,7991\n".repeat(10));
    assert_rows(
        &inspect("c.csv", text, SLIDE),
        &[[1.0, 7991.0]; 10],
        "a cut number",
    );
}

#[test]
fn a_gap_in_a_column_that_is_not_ours_is_only_a_warning() {
    let text = "position_mm,u,temp\n1,2,20\n1,2,NaN\n1,2,\n1,2,22\n1,2,21\n";
    assert_rows(&inspect("c.csv", text, SLIDE), &[[1.0, 2.0]; 5], text);
    let report = inspect("c.csv", text, "");
    assert_eq!(report["columns"][2]["mean"], 21.0);
    assert!(crate::warnings(&report).contains("no number in 2 of its rows"));
    crate::assert_refused(
        "c.csv",
        "position_mm,u\n1,2\n1,NaN\n",
        "",
        "line 3: column u",
    );
}

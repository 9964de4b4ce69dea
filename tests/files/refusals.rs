//! A damaged or ambiguous table is refused in one line that says where and why.

use crate::{DUAL, SLIDE, assert_refused, pipe};

#[test]
fn a_damaged_row_is_named_wherever_it_stands() {
    for (row, cause) in [
        ("1,2,3", "the row has only 3 of 4 cells"),
        ("1,2,3,4,5", "the row has 5 cells for 4 columns"),
        ("1,2,,4", "column i2 is empty"),
        (
            "1,NaN,3,4",
            "column q1 is \"NaN\", which is not a finite number",
        ),
        ("nan,nan,nan,nan", "column i1 is \"nan\""),
        (
            "1,2,3,1e999",
            "column q2 is \"1e999\", which is not a finite",
        ),
        ("1,2,3,9.9e37", "column q2 reads 9.9e37"),
        ("#N/A,2,3,4", "column i1 is \"#N/A\", which is not a number"),
        ("1x,2,3,4", "column i1 is \"1x\""),
        ("1x,2x,3x,4", "column i1 is \"1x\""),
        ("1,2,3,-", "column q2 is \"-\""),
        ("-", "the row has only 1 of 4 cells"),
    ] {
        // The second count puts the row several chunks into the file.
        for (before, after) in [(0, 5), (30_000, 5), (5, 0)] {
            let good = |count| "11,12,13,14\r\n".repeat(count);
            let text = format!("i1,q1,i2,q2\r\n{}{row}\r\n{}", good(before), good(after));
            assert_refused(
                "c.csv",
                text,
                DUAL,
                &format!("c.csv line {}: {cause}", before + 2),
            );
        }
    }
}

#[test]
fn what_may_open_or_close_a_file_is_refused_between_rows() {
    for (row, cause) in [
        (
            "source retuned,,,,",
            "\"source retuned\" stands among the rows",
        ),
        ("9,,,,", "column i1 is empty"),
        ("9,1,,,", "column q1 is empty"),
        ("t,q1,i1,i2,q2", "column i1 is \"q1\""),
    ] {
        for padding in ["", &"\n".repeat(300_000)] {
            let rows = "0,1,2,3,4\n".repeat(4);
            let text = format!("t,i1,q1,i2,q2\n{rows}{row}\n{padding}{rows}");
            assert_refused("c.csv", text, DUAL, &format!("line 6: {cause}"));
        }
    }
}

#[test]
fn a_doubtful_table_is_refused_with_the_fix() {
    for (text, cause) in [
        (
            "position_mm;u\n20;1,250\n21;980\n",
            "line 2: column u is \"1,250\", whose mark could be",
        ),
        ("position_mm;u\n20;1.250\n", "set decimal_mark"),
        ("position_mm;i;q\n20;10,669;69\n", "set decimal_mark"),
        ("position_mm\ti\tq\n20\t10.669\t69\n", "set decimal_mark"),
        ("position_mm,u\n20,\"1,250\"\n", "set decimal_mark"),
        (
            "# position_mm,i,q\n1,2,3\n# position_mm,q,i\n4,5,6\n",
            "line 3: the columns change their order",
        ),
        ("my note position_mm u\n7 20 1\n", "has 4 words for 3 cells"),
        (
            "\"position_mm,u\"\n\"20,1.5\"\n",
            "each row is one cell in quotes",
        ),
        (
            "position_mm,u\n20,1,25\n21,1,5\n",
            "separate the cells with semicolons",
        ),
        (
            "position,u\n20,1\n",
            "has no known unit; name it position_mm",
        ),
        (
            "position_mm,u\ncm,V\n20,1\n",
            "is given two different units",
        ),
        (
            "position_mm,u,U\n20,1,2\n",
            "columns 2 and 3 could both be u",
        ),
        (
            "position_mm,i\n20,1\n",
            "line 1: column q is missing; the file has \"position_mm\", \"i\"",
        ),
        ("1,2,3,4\n5,6,7,8\n", "has 4 columns without names"),
        (
            "position_mm,u,n\n1,2,\"a\n3,4,b\"\n5,6,c\n",
            "line 2: a quote opens here",
        ),
        (
            "position_mm,u,channel\n1,2,0.5\n",
            "line 2: channel must be a whole number",
        ),
        (
            "position_mm,u,channel\n1,2,-1\n",
            "line 2: channel must be a whole number",
        ),
        (
            "position_mm,u,frequency_hz\n1,2,0\n",
            "line 2: frequency_hz must be above 0",
        ),
        ("position_mm,u\n", "has no rows"),
        ("position_mm,u\n\n\n", "has no rows"),
        ("", "the file is empty"),
        ("\u{feff} \n\n", "the file is empty"),
    ] {
        assert_refused("c.csv", text, SLIDE, cause);
    }
    let diodes = "topology = 'diodes'\nprobe_positions_mm = [1, 2, 3, 4]";
    assert_refused(
        "c.csv",
        "u0,u1,u2,u3,u4\n1,2,3,4,5\n",
        diodes,
        "the setup has 4 probes",
    );
    let switched = "i0,q0,i1,q1,i2,q2,i3,q3\n1,2,3,4,5,6,7,8\n";
    assert_refused("c.csv", switched, DUAL, "the setup is dual, not switched");
    let shared = format!("{SLIDE}[columns]\nu = 'a'\nposition_mm = 'a'");
    assert_refused(
        "c.csv",
        "a,b\n1,2\n",
        &shared,
        "would be both position_mm and u",
    );
}

#[test]
fn a_file_of_another_kind_is_named() {
    assert_refused(
        "c.csv",
        b"PK\x03\x04\x14\0",
        SLIDE,
        "zip archive is damaged",
    );
    assert_refused("c.npy", b"\x93NUMPY\x01\0", SLIDE, "header is damaged");
    assert_refused("c.csv", b"\x01\x02\x03\x04\x05\0", SLIDE, "such as .cs16");
    assert_refused("c.csv", b"\xff\xfe\0\0u\0\0\0", SLIDE, "is UTF-32");
    assert_refused("c.mat", b"MATLAB 7.3 MAT-file", SLIDE, "save it with -v7");
    assert_refused("c.json", "{}", SLIDE, "is JSON, not a capture");
}

#[test]
fn input_past_a_limit_is_refused() {
    let rows = "1,2\n".repeat(500);
    for (text, cause) in [
        (
            "1".repeat(1 << 20),
            "line 1: the line is over the limit of 65536 bytes",
        ),
        (
            format!("{rows}1,{}\n{rows}", "0".repeat(70_000)),
            "line 501: the line is over the limit",
        ),
        (
            format!("{rows}{}", " ".repeat(1 << 20)),
            "line 501: the line is over the limit",
        ),
        (
            "1,".repeat(1025),
            "line 1: the line is over the limit of 1024 columns",
        ),
        (
            "words\n".repeat(2001) + &rows,
            "no row of numbers in the first 2000 lines",
        ),
    ] {
        assert_refused("c.csv", &text, SLIDE, cause);
        assert!(String::from_utf8_lossy(&pipe(text.as_bytes(), SLIDE).stderr).contains(cause));
    }
}

//! Results as JUnit XML, which CI servers display.

use std::io;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

/// One `testcase` element.
#[derive(Clone, Debug)]
pub struct TestCase {
    /// The group and the case, with a `/` between them.
    pub name: String,
    /// Time taken.
    pub duration: Duration,
    /// What went wrong. Its first line is the summary.
    pub failure: Option<String>,
}

/// A whole JUnit document.
pub fn junit(cases: &[TestCase]) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_document(&mut writer, cases).expect("a vector takes any bytes");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

fn write_document(writer: &mut Writer<Vec<u8>>, cases: &[TestCase]) -> io::Result<()> {
    let failures = cases
        .iter()
        .filter(|case| case.failure.is_some())
        .count()
        .to_string();
    let (tests, time) = (
        cases.len().to_string(),
        seconds(cases.iter().map(|case| case.duration).sum()),
    );
    let totals = [
        ("name", "quadprobe verify"),
        ("tests", &tests),
        ("failures", &failures),
        ("errors", "0"),
        ("time", &time),
    ];
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer
        .create_element("testsuites")
        .with_attributes(totals)
        .write_inner_content(|writer| {
            let suite = writer.create_element("testsuite").with_attributes(totals);
            suite
                .write_inner_content(|writer| {
                    cases.iter().try_for_each(|case| write_case(writer, case))
                })
                .map(drop)
        })?;
    Ok(())
}

fn write_case(writer: &mut Writer<Vec<u8>>, case: &TestCase) -> io::Result<()> {
    let (group, name) = case.name.rsplit_once('/').unwrap_or_default();
    let attributes = [
        ("classname", &*group.replace('/', ".")),
        ("name", name),
        ("time", &seconds(case.duration)),
    ];
    let element = writer
        .create_element("testcase")
        .with_attributes(attributes);
    let Some(failure) = &case.failure else {
        return element.write_empty().map(drop);
    };
    // XML has no way to write the other control characters.
    let text = failure.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    element.write_inner_content(|writer| {
        let summary = ("message", text.lines().next().unwrap_or_default());
        writer
            .create_element("failure")
            .with_attribute(summary)
            .write_text_content(BytesText::new(&text))
            .map(drop)
    })?;
    Ok(())
}

fn seconds(duration: Duration) -> String {
    format!("{:.3}", duration.as_secs_f64())
}

#[test]
fn a_failure_stays_text() {
    let case = |name: &str, failure: Option<&str>| TestCase {
        name: name.into(),
        duration: Duration::from_millis(250),
        failure: failure.map(String::from),
    };
    let document = junit(&[case("a/b/c", None), case("a/d", Some("x < \"y\"\n\x1b&"))]);
    for part in [
        r#"<testsuite name="quadprobe verify" tests="2" failures="1" errors="0" time="0.500">"#,
        r#"<testcase classname="a.b" name="c" time="0.250"/>"#,
        "<failure message=\"x &lt; &quot;y&quot;\">x &lt; &quot;y&quot;\n\u{fffd}&amp;</failure>",
    ] {
        assert!(document.contains(part), "{document}");
    }
}

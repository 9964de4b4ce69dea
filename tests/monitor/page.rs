//! The page, in a real browser.

use crate::browser::Browser;
use crate::process::{Monitor, wait_until};
use crate::stand_in::{Mood, StandIn};
use crate::store::{Site, aged};

const MARKUP: &str = "<b id=bold>north</b> & \"south\"";

/// One browser serves all the steps, because starting it is what takes the time.
#[test]
fn the_page_follows_a_fleet() {
    let (first, second) = (StandIn::on_socket(), StandIn::on_socket());
    first.state().identity = "quadprobe,<i id=italic>,0,1";
    second.state().gamma = [0.0, 0.2];
    let long_name = "w".repeat(120);
    let mut monitor = Monitor::patient(&[
        &format!("{MARKUP}={}", first.address),
        &format!("{long_name}={}", second.address),
    ]);
    let browser = Browser::open(&monitor);

    shows_the_reading_and_names_as_text(&browser);
    holds_extremes_until_restarted(&browser, &first);
    withdraws_a_stale_reading(&browser, &first);
    leads_to_a_tripped_instrument(&browser, &second);

    browser.click("#fleet tr:nth-child(2) a");
    browser.wait_for("#name", &long_name);
    assert_eq!(browser.text("#gamma"), "0.200 ∠ 90.0°");
    fits_a_phone(&browser);
    browser.assert_clean();

    assert!(monitor.0.interrupt().success());
    browser.wait_for("#banner", "The monitor does not answer");
    assert_eq!(browser.text("#vswr"), "—");
    assert_eq!(browser.summary(), "2 stale");
}

#[test]
fn the_page_shows_watts_history_and_saved_trips() {
    let site = Site::new();
    site.import(aged(
        &include_str!("log-v2.csv").replace("0.3000000,-0.4", "0.0000000,-0.8"),
        90,
    ));
    let monitor = site.start();
    let browser = Browser::open(&monitor);
    browser.wait_for("#incident", "126 W");
    let figures = [
        "#incident-note",
        "#reflected",
        "#reflected-note",
        "#vswr-note",
        "#gamma-title",
        "#line",
        "#impedance",
    ];
    assert_eq!(
        figures.map(|id| browser.text(id)),
        [
            "peak 1.00 kW · −9.0 dBFS",
            "10.0 W",
            "peak 100 W · −20.0 dBFS",
            "± 0.016",
            "Γ ± 0.002",
            "Z on a 75 Ω line",
            "86.5 − j92.3 Ω"
        ]
    );
    browser.wait_for("#power-chart", "1 kW");

    site.trip(0x12, true);
    browser.wait_for("#trip-rows", "capture");
    site.trip(0x102, false);
    browser.wait_for("#trip-count", "2 saved trips");
    assert!(browser.text("#trip-about").starts_with("stuck input"));
    browser.click("#trip-rows tr:nth-child(2) button");
    browser.wait_for("#trip-about", "highest VSWR 18.99");
    assert_eq!(browser.text("#trip-title"), "Earlier trip");
    let capture = browser
        .evaluate("fetch(document.querySelector('#trip-rows a').href).then(file => file.text())");
    assert!(capture.as_str().unwrap().starts_with("i0,q0,i1"));

    for (place, worst) in [(4, "9.00"), (2, "3.00")] {
        browser.click(&format!("#spans label:nth-child({place})"));
        browser.wait_for("#span-about", &format!("worst VSWR {worst}"));
    }
    assert_eq!(browser.count("#vswr-chart line.limit"), 2);
    fits_a_phone(&browser);
    browser.assert_clean();
}

fn fits_a_phone(browser: &Browser) {
    browser.set_width(320);
    wait_until("nothing sticks out", || {
        browser.evaluate("[document.documentElement, ...document.querySelectorAll('.card')].every(node => node.scrollWidth <= node.clientWidth)") == true
    });
}

fn shows_the_reading_and_names_as_text(browser: &Browser) {
    browser.wait_for("#summary", "2 live");
    browser.wait_for("#vswr-chart", "limit 4.00");
    let figures = [
        "#name",
        "#vswr",
        "#gamma",
        "#impedance",
        "#share",
        "#return-loss",
        "#incident",
        "#reflected",
        "#interlock",
    ]
    .map(|id| browser.text(id));
    assert_eq!(
        figures,
        [
            MARKUP,
            "3.00",
            "0.500 ∠ −53.1°",
            "57.7 − j61.5 Ω",
            "25.0 %",
            "6.0 dB",
            "−9.0 dBFS",
            "−15.0 dBFS",
            "Armed"
        ]
    );
    assert_eq!(browser.text("#line"), "Z, assuming 50 Ω");
    assert!(browser.text("#about").contains("<i id=italic>"));
    assert_eq!(browser.count("#bold, #italic"), 0);

    // Γ = 0.3 − 0.4j lies right of the centre and below it, on a chart of radius 100.
    let marker = browser.evaluate(
        "['cx', 'cy'].map(a => Math.round(document.querySelector('.marker').getAttribute(a)))",
    );
    assert_eq!(marker, serde_json::json!([30, 40]));
    assert_eq!(
        [
            browser.count("#vswr-chart .band"),
            browser.count("#power-chart .band")
        ],
        [1, 2]
    );
    browser.point_at("#power-chart", 25);
    browser.wait_for("#power-chart .cursor", "−9.0−15.0");
}

fn holds_extremes_until_restarted(browser: &Browser, instrument: &StandIn) {
    for (gamma, vswr) in [([-1.0, 0.0], "∞"), ([0.2, 0.0], "1.50")] {
        instrument.state().gamma = gamma;
        browser.wait_for("#vswr", vswr);
    }
    assert_eq!(browser.text("#vswr-hold"), "min 1.50 · max ∞");
    assert_eq!(browser.text("#return-loss-hold"), "min 0.0 · max 14.0");
    browser.click("#restart-hold");
    browser.wait_for("#vswr-hold", "min 1.50 · max 1.50");
    assert_eq!(browser.text("#reflected-hold"), "min −23.0 · max −23.0");

    for (gamma, impedance, loss) in [
        ([1.0, 0.0], "open", "0.0 dB"),
        ([0.0; 2], "50.0 + j0.0 Ω", "∞ dB"),
    ] {
        instrument.state().gamma = gamma;
        browser.wait_for("#impedance", impedance);
        assert_eq!(browser.text("#return-loss"), loss);
    }
    instrument.state().gamma = [0.2, 0.0];
}

fn leads_to_a_tripped_instrument(browser: &Browser, instrument: &StandIn) {
    instrument.state().interlock = 0x22;
    wait_until("it is counted", || browser.summary() == "1 tripped, 1 live");
    browser.click("#summary .bad");
    browser.wait_for("#interlock-detail", "reflected-power limit");
    assert!(
        browser
            .text("#trip-about")
            .ends_with("its frames have not been read")
    );
    browser.click("#fleet tr:nth-child(1) a");
    browser.wait_for("#trip-about", "none seen");
}

fn withdraws_a_stale_reading(browser: &Browser, instrument: &StandIn) {
    instrument.state().mood = Mood::Gone;
    wait_until("it is counted", || browser.summary() == "1 stale, 1 live");
    let figures = [
        "#status",
        "#vswr",
        "#gamma",
        "#impedance",
        "#incident",
        "#reflected",
        "#interlock",
        "#fleet td",
    ]
    .map(|id| browser.text(id));
    assert_eq!(figures, ["stale", "—", "—", "—", "—", "—", "Unknown", "—"]);
    assert!(browser.text("#problem").starts_with("No reading: "));
    assert_eq!(browser.count(".marker"), 0);

    instrument.state().mood = Mood::Healthy;
    browser.wait_for("#vswr", "1.50");
    wait_until("the line shows the gap", || {
        browser.count("#vswr-chart .band") >= 2
    });
}

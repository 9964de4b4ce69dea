//! What the server has at each path, and the state that the page draws.

use hyper::StatusCode;
use serde_json::{Value, json};

use super::fleet::Fleet;
use super::http::{self, Response};
use super::metrics;
use super::station::Station;
use crate::instrument::Interlock;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const PAGE: &[(&str, &str)] = &files![
    "index.html",
    "style.css",
    "icon.svg",
    "main.js",
    "axes.js",
    "charts.js",
    "detail.js",
    "dom.js",
    "fleet.js",
    "format.js",
    "hold.js",
    "plot.js",
    "smith.js"
];

pub(super) fn route(fleet: &Fleet, path: &str) -> Response {
    let name = if path == "/" {
        "index.html"
    } else {
        path.trim_start_matches('/')
    };
    if let Some((_, text)) = PAGE.iter().find(|(file, _)| *file == name) {
        return http::ok(media_type(name), *text);
    }
    match (name, name.strip_prefix("state/")) {
        (_, Some(index)) => http::ok(
            "application/json",
            state(fleet, index.parse().unwrap_or(0)).to_string(),
        ),
        ("alerts.yml", _) => http::ok("text/plain", include_str!("alerts.yml")),
        ("metrics", _) => match metrics::render(fleet) {
            Ok(text) => http::ok(prometheus::TEXT_FORMAT, text),
            Err(error) => http::error(StatusCode::INTERNAL_SERVER_ERROR, &error.to_string()),
        },
        _ => http::error(StatusCode::NOT_FOUND, "There is nothing here."),
    }
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    }
}

/// Every instrument in brief, and the `wanted` one in full; the first if there is no such one.
fn state(fleet: &Fleet, wanted: usize) -> Value {
    let now_s = fleet.now_s();
    let mut instruments = Vec::new();
    let mut state = Value::Null;
    fleet.visit(|station| {
        if [0, wanted].contains(&instruments.len()) {
            state = json!({
                "selected": instruments.len(),
                "history": station.history.points(now_s).collect::<Vec<_>>(),
                "hold": station.hold,
                "counts": station.counts,
                "vswr_limit": station.vswr_limit.filter(|_| station.interlock().is_some_and(Interlock::armed)),
                "trip": station.trip,
            });
        }
        instruments.push(brief(station));
    });
    state["instruments"] = instruments.into();
    state["started"] = humantime::format_rfc3339_millis(fleet.started)
        .to_string()
        .into();
    state["now_s"] = now_s.into();
    state["span_s"] = fleet.context.history_span.as_secs_f64().into();
    state["reference_ohms"] = fleet.context.reference_ohms.into();
    state["log_error"] = fleet
        .context
        .log
        .as_ref()
        .and_then(|log| log.health().error)
        .into();
    state
}

fn brief(station: &Station) -> Value {
    json!({
        "name": station.name,
        "source": station.source,
        "identity": station.identity,
        "frequency_hz": station.frequency_hz,
        "problem": station.reading().err(),
        "reading": station.reading().ok().map(|reading| json!({
            "gamma": reading.usable_gamma().map(|gamma| [gamma.re, gamma.im]),
            "incident_dbfs": reading.incident_dbfs,
            "flags": reading.flags.names().collect::<Vec<_>>(),
        })),
        "interlock": station.interlock().map(|interlock| json!({
            "state": interlock.state(),
            "causes": interlock.causes(),
        })),
    })
}

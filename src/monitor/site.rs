//! What the server has at each path.

use std::time::SystemTime;

use hyper::StatusCode;
use serde_json::{Value, json};

use super::fleet::Fleet;
use super::http::{self, Response};
use super::store::{SPANS, Store, unix_s};
use super::{metrics, state};
use crate::error::{Error, Result};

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
    "smith.js",
    "stored.js",
    "trips.js"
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
    let answer = match name.split('/').collect::<Vec<_>>()[..] {
        ["state", index] => Some(Ok(as_json(&state::of(fleet, index.parse().unwrap_or(0))))),
        ["alerts.yml"] => Some(Ok(http::ok("text/plain", include_str!("alerts.yml")))),
        ["metrics"] => {
            let text = metrics::render(fleet).map_err(Error::input);
            Some(text.map(|text| http::ok(prometheus::TEXT_FORMAT, text)))
        }
        ref parts => fleet
            .context
            .store
            .as_ref()
            .and_then(|store| stored(fleet, store, parts)),
    };
    match answer {
        Some(Ok(response)) => response,
        Some(Err(error)) => http::error(StatusCode::INTERNAL_SERVER_ERROR, &error.to_string()),
        None => http::error(StatusCode::NOT_FOUND, "There is nothing here."),
    }
}

fn stored(fleet: &Fleet, store: &Store, path: &[&str]) -> Option<Result<Response>> {
    let instrument = |index: &str| fleet.name(index.parse().ok()?);
    match *path {
        ["state", index, "trips"] => Some(Ok(as_json(&json!(store.trips(&instrument(index)?))))),
        ["state", index, span] => history(store, &instrument(index)?, span),
        ["trips", name] => {
            let text = std::fs::read_to_string(store.trip_file(name)?).ok()?;
            Some(Ok(http::download(media_type(name), text)))
        }
        _ => None,
    }
}

fn history(store: &Store, instrument: &str, span: &str) -> Option<Result<Response>> {
    let span = SPANS.iter().find(|known| known.name == span)?;
    Some(store.history(instrument, span).map(|intervals| {
        let points = intervals.iter().map(|(start_s, summary)| {
            let mut point = json!(summary.extremes);
            point["time_s"] = json!(start_s);
            point["mean_forward_w"] =
                json!(summary.extremes.get("forward_w").map(|range| range.mean));
            point["flags"] = summary.flags.names().collect();
            point["tripped"] = summary.tripped.into();
            point
        });
        as_json(&json!({
            "now_s": unix_s(SystemTime::now()),
            "interval_s": span.interval_s,
            "span_s": span.interval_s * span.slots,
            "points": points.collect::<Value>(),
        }))
    }))
}

fn as_json(value: &Value) -> Response {
    http::ok("application/json", value.to_string())
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        Some("js") => "text/javascript",
        Some("csv") => "text/csv",
        Some("json") => "application/json",
        _ => "text/plain",
    }
}

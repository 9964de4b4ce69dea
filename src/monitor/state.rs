//! What the page and the EPICS server are told of the present.

use serde_json::{Value, json};

use super::fleet::Fleet;
use super::station::{Context, Station};
use crate::instrument::{Interlock, Measured};

/// Every instrument in brief, and the `wanted` one in full; the first if there is no such one.
pub(super) fn of(fleet: &Fleet, wanted: usize) -> Value {
    let now_s = fleet.now_s();
    let Context {
        timing, log, store, ..
    } = &*fleet.context;
    let mut instruments = Vec::new();
    let mut state = Value::Null;
    fleet.visit(|station| {
        if [0, wanted].contains(&instruments.len()) {
            state = json!({
                "selected": instruments.len(),
                "history": station.history.points(now_s).collect::<Vec<_>>(),
                "hold": station.hold,
                "counts": station.counts,
                "reference_ohms": station.reference_ohms,
                "vswr_limit": station.vswr_limit.filter(|_| station.interlock().is_some_and(Interlock::armed)),
                "trip": station.trip,
            });
        }
        instruments.push(brief(station, now_s));
    });
    state["instruments"] = instruments.into();
    state["started"] = humantime::format_rfc3339_millis(fleet.started)
        .to_string()
        .into();
    state["now_s"] = now_s.into();
    state["span_s"] = timing.history_span.as_secs_f64().into();
    state["log_error"] = log.as_ref().and_then(|log| log.health().error).into();
    state["store"] = json!(store.as_ref().map(|store| store.health()));
    state
}

fn brief(station: &Station, now_s: f64) -> Value {
    let measured = |reading| Measured::new(reading, station.reference_ohms);
    json!({
        "name": station.name,
        "source": station.source,
        "identity": station.identity,
        "frequency_hz": station.frequency_hz,
        "problem": station.reading().err(),
        "reading": station.reading().ok().map(measured),
        "peak_gamma_mag": station.history.peak_gamma(now_s),
        "interlock": station.interlock().map(|interlock| json!({
            "state": interlock.state(),
            "causes": interlock.causes(),
            "armed": interlock.armed(),
            "permit": interlock.permit(),
            "trips": station.counts.trips,
        })),
        "last_trip": station.trip.as_ref().map(|trip| json!([trip.id, trip.waveform.is_some()])),
    })
}

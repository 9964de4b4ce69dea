//! The Prometheus metrics. What is not known now is left out, never repeated from before.

use std::collections::BTreeMap;

use prometheus::{CounterVec, GaugeVec, Opts, Registry, Result, TextEncoder};
use quadprobe_golden::{Estimate, Flags};

use super::fleet::Fleet;
use super::station::Station;

pub(super) fn render(fleet: &Fleet) -> Result<String> {
    let mut samples = Samples::default();
    let now_s = fleet.now_s();
    fleet.visit(|station| {
        let mut of_station = Labelled {
            samples: &mut samples,
            labels: vec![("instrument", station.name.clone())],
        };
        of_station.add_link(station);
        of_station.add_reading(station, now_s);
        of_station.add_interlock(station);
    });
    if let Some(log) = &fleet.context.log {
        let health = log.health();
        let mut of_log = Labelled {
            samples: &mut samples,
            labels: Vec::new(),
        };
        of_log.add(
            "log_ok",
            "1 if the latest write to the log succeeded.",
            health.error.is_none(),
        );
        of_log.add(
            "log_dropped_rows_total",
            "Rows that the log has lost for good.",
            health.dropped_rows as f64,
        );
    }
    encode(&samples)
}

type Labels = Vec<(&'static str, String)>;
/// The labelled values under each name and help text.
type Samples = BTreeMap<(&'static str, &'static str), Vec<(Labels, f64)>>;

struct Labelled<'a> {
    samples: &'a mut Samples,
    labels: Labels,
}

impl Labelled<'_> {
    fn add(&mut self, name: &'static str, help: &'static str, value: impl Into<f64>) {
        self.samples
            .entry((name, help))
            .or_default()
            .push((self.labels.clone(), value.into()));
    }

    fn add_known(&mut self, name: &'static str, help: &'static str, value: Option<impl Into<f64>>) {
        if let Some(value) = value {
            self.add(name, help, value);
        }
    }

    fn with(&mut self, label: &'static str, value: &str) -> Labelled<'_> {
        let labels = [&self.labels[..], &[(label, value.to_owned())]].concat();
        Labelled {
            samples: self.samples,
            labels,
        }
    }

    fn add_link(&mut self, station: &Station) {
        let counts = station.counts;
        let identity = station.identity.as_deref().unwrap_or_default();
        self.with("address", &station.source)
            .with("identity", identity)
            .add(
                "instrument_info",
                "Where the instrument is, and its answer to *IDN?.",
                1,
            );
        self.add(
            "live",
            "1 if there is a current reading, 0 if it is stale.",
            station.reading().is_ok(),
        );
        self.add(
            "readings_total",
            "Readings received.",
            counts.readings as f64,
        );
        self.add(
            "lost_readings_total",
            "Readings missing from the stream's sequence.",
            counts.lost as f64,
        );
        self.add(
            "bad_lines_total",
            "Lines received that made no sense.",
            counts.bad_lines as f64,
        );
        self.add(
            "connections_total",
            "Connections made.",
            counts.connections as f64,
        );
    }

    fn add_reading(&mut self, station: &Station, now_s: f64) {
        let peak = station
            .history
            .peak_gamma(now_s)
            .map(|peak| Estimate::new(peak.into(), 0.0, Flags::NONE));
        self.add_known(
            "vswr_peak",
            "The highest VSWR within the span of the history.",
            peak.map(vswr),
        );
        let Ok(reading) = station.reading() else {
            return;
        };
        self.add_known(
            "incident_dbfs",
            "Incident power against full scale.",
            reading.incident_dbfs,
        );
        self.add_known(
            "reflected_dbfs",
            "Reflected power against full scale.",
            reading.reflected_dbfs(),
        );
        for flag in reading.flags.names() {
            self.with("flag", flag)
                .add("flag", "Present while the reading has this flag.", 1);
        }
        if let Some(gamma) = reading.usable_gamma() {
            self.add(
                "gamma_real",
                "The real part of the reflection coefficient.",
                gamma.re,
            );
            self.add(
                "gamma_imaginary",
                "The imaginary part of the reflection coefficient.",
                gamma.im,
            );
            self.add(
                "vswr",
                "VSWR; +Inf for a full reflection.",
                vswr(reading.estimate()),
            );
        }
    }

    fn add_interlock(&mut self, station: &Station) {
        self.add_known(
            "interlock_trips_total",
            "Trips since the instrument's power-up.",
            station.counts.trips,
        );
        let Some(interlock) = station.interlock() else {
            return;
        };
        self.add(
            "interlock_permit",
            "1 while the permit pin is high.",
            interlock.permit(),
        );
        self.add(
            "interlock_armed",
            "1 while the interlock is armed.",
            interlock.armed(),
        );
        self.add(
            "interlock_tripped",
            "1 while a fault is latched.",
            interlock.tripped(),
        );
        for cause in interlock.causes() {
            self.with("cause", cause).add(
                "interlock_fault",
                "Present while the latched fault has this cause.",
                1,
            );
        }
    }
}

fn vswr(estimate: Estimate) -> f64 {
    estimate.vswr().unwrap_or(f64::INFINITY)
}

/// A name that ends in `_total` is a counter, and any other a gauge.
fn encode(samples: &Samples) -> Result<String> {
    let registry = Registry::new();
    for (&(name, help), values) in samples {
        let options = Opts::new(name, help).namespace("quadprobe");
        let label_names: Vec<_> = values[0].0.iter().map(|&(label, _)| label).collect();
        let rows = values.iter().map(|(labels, value)| {
            (
                labels.iter().map(|(_, text)| text).collect::<Vec<_>>(),
                *value,
            )
        });
        if name.ends_with("_total") {
            let family = CounterVec::new(options, &label_names)?;
            rows.for_each(|(labels, value)| family.with_label_values(&labels).inc_by(value));
            registry.register(Box::new(family))?;
        } else {
            let family = GaugeVec::new(options, &label_names)?;
            rows.for_each(|(labels, value)| family.with_label_values(&labels).set(value));
            registry.register(Box::new(family))?;
        }
    }
    TextEncoder::new().encode_to_string(&registry.gather())
}

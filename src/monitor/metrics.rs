//! The Prometheus metrics. What is not known now is left out, never repeated from before.

use std::collections::BTreeMap;

use prometheus::{CounterVec, GaugeVec, Opts, Registry, Result, TextEncoder};
use quadprobe_golden::{Estimate, Flags};

use super::fleet::Fleet;
use super::station::{Context, Station};
use crate::instrument::Reading;

/// A metric's name, its help text, and its value in a reading.
type Figure = (&'static str, &'static str, fn(&Reading) -> Option<f64>);

const FIGURES: [Figure; 10] = [
    (
        "incident_dbfs",
        "Incident power against full scale.",
        |reading| reading.incident_dbfs,
    ),
    (
        "reflected_dbfs",
        "Reflected power against full scale.",
        Reading::reflected_dbfs,
    ),
    (
        "forward_watts",
        "Forward power, averaged over the reading.",
        |reading| reading.watts.forward_w,
    ),
    (
        "reflected_watts",
        "Reflected power, averaged over the reading.",
        |reading| reading.watts.reflected_w,
    ),
    (
        "forward_peak_watts",
        "The highest forward power of a frame of the reading.",
        |reading| reading.watts.peak_forward_w,
    ),
    (
        "reflected_peak_watts",
        "The highest reflected power of a frame of the reading.",
        |reading| reading.watts.peak_reflected_w,
    ),
    (
        "gamma_real",
        "The real part of the reflection coefficient.",
        |reading| Some(reading.usable_gamma()?.re),
    ),
    (
        "gamma_imaginary",
        "The imaginary part of the reflection coefficient.",
        |reading| Some(reading.usable_gamma()?.im),
    ),
    (
        "gamma_uncertainty",
        "The standard uncertainty of the reflection coefficient.",
        Reading::uncertainty,
    ),
    ("vswr", "VSWR; +Inf for a full reflection.", |reading| {
        reading.usable_gamma().map(|_| vswr(reading.estimate()))
    }),
];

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
    let mut of_monitor = Labelled {
        samples: &mut samples,
        labels: Vec::new(),
    };
    of_monitor.add_disk(&fleet.context);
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

    fn add_disk(&mut self, context: &Context) {
        if let Some(log) = context.log.as_ref().map(|log| log.health()) {
            self.add(
                "log_ok",
                "1 if the latest write to the log succeeded.",
                log.error.is_none(),
            );
            self.add(
                "log_dropped_rows_total",
                "Rows that the log has lost for good.",
                log.dropped_rows as f64,
            );
        }
        if let Some(store) = context.store.as_ref().map(|store| store.health()) {
            self.add(
                "store_ok",
                "1 if the latest write to the store succeeded.",
                store.error.is_none(),
            );
            self.add(
                "store_dropped_total",
                "Readings and trips that the store has lost.",
                store.dropped as f64,
            );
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
        for (name, help, value) in FIGURES {
            self.add_known(name, help, value(reading));
        }
        self.add_known(
            "reference_ohms",
            "The impedance to which the reflection refers.",
            station.reference_ohms,
        );
        for flag in reading.flags.names() {
            self.with("flag", flag)
                .add("flag", "Present while the reading has this flag.", 1);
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
            self.with("cause", &cause).add(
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

//! What was found, and the doubts that go with it.

use std::path::PathBuf;

use quadprobe_golden::locate::{self, Band, Findings};

use crate::measure::Key;

/// Reflected waves that no listed reflection explains are warned of from this |Γ|, and from this part
/// of those that are explained.
const UNEXPLAINED: f64 = 0.03;
const UNEXPLAINED_SHARE: f64 = 0.5;

/// One reflection. It serialises as a line of `quadprobe locate --json`.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Reflection {
    /// The capture's `channel`, or 0.
    pub channel: u32,
    /// The carrier's frequency, if the capture or the setup has one.
    pub frequency_hz: Option<f64>,
    /// Along the feeder, from the sensor or from the plane of a calibration.
    pub distance_m: f64,
    /// Its size, as a part of the incident wave.
    pub gamma_mag: f64,
    /// −20·log₁₀ of that.
    pub return_loss_db: f64,
    /// Reflections that are closer together than this are listed as one.
    pub resolution_m: f64,
}

/// The result of a [`Location`](crate::Location).
#[derive(Clone, Debug)]
pub struct Reflections {
    /// By channel and frequency, and within each the strongest first.
    pub list: Vec<Reflection>,
    /// What was assumed, and what may be wrong, a line each.
    pub warnings: Vec<String>,
    pub(crate) searches: Vec<Search>,
    /// The files that were read, which no output may replace.
    pub(crate) inputs: Vec<PathBuf>,
}

/// The search of one channel and frequency.
#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub(crate) key: Key,
    pub(crate) band: Band,
    pub(crate) findings: Findings,
}

impl Reflections {
    pub(super) fn new(inputs: Vec<PathBuf>) -> Self {
        Self {
            list: Vec::new(),
            warnings: Vec::new(),
            searches: Vec::new(),
            inputs,
        }
    }

    /// Searches a band. `loss_db_a_metre` is one way.
    pub(super) fn add(&mut self, key: Key, band: Band, loss_db_a_metre: f64) {
        let search = Search {
            key,
            findings: locate::find(&band),
            band,
        };
        let listed = |found: &locate::Reflection| {
            let loss_db = loss_db_a_metre * found.distance_m.max(0.0);
            let gamma_mag = found.gamma.norm() * 10f64.powf(loss_db / 10.0);
            Reflection {
                channel: key.channel,
                frequency_hz: key.frequency_hz(),
                distance_m: found.distance_m,
                gamma_mag,
                return_loss_db: -20.0 * gamma_mag.log10(),
                resolution_m: search.band.resolution_m,
            }
        };
        let mut list: Vec<_> = search.findings.reflections.iter().map(listed).collect();
        list.sort_by(|a, b| b.gamma_mag.total_cmp(&a.gamma_mag));
        self.list.extend(list);
        self.warnings
            .extend(search.doubts().map(|doubt| format!("{key}: {doubt}")));
        self.searches.push(search);
    }
}

impl Search {
    fn doubts(&self) -> impl Iterator<Item = String> {
        let (band, found) = (&self.band, &self.findings.reflections);
        let explained: f64 = found
            .iter()
            .map(|reflection| reflection.gamma.norm_sqr())
            .sum();
        let unexplained = (band.returned.unwrap_or(0.0).powi(2) - explained)
            .max(0.0)
            .sqrt();
        let reach_m = band.reach_m.end;
        [
            (unexplained > UNEXPLAINED.max(UNEXPLAINED_SHARE * explained.sqrt())).then(|| {
                format!(
                    "a |Γ| of {unexplained:.3} comes back that no listed reflection explains: noise, \
                     another transmitter, a Γ that changes across the band, or a reflection beyond {reach_m:.0} m"
                )
            }),
            (band.wraps && band.returned.is_some()).then(|| {
                format!("the signal repeats, so a reflection beyond {reach_m:.0} m would be listed too near")
            }),
            found.iter().any(|reflection| reflection.distance_m < -band.resolution_m).then(|| {
                "a reflection lies in front of the sensor; check which input is which, that their \
                 cables are equally long, and that the feeder is within the reach".into()
            }),
        ]
        .into_iter()
        .flatten()
    }
}

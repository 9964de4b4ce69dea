//! Fits reflections to Γ across a band.
//!
//! The strongest peak of what is still unexplained becomes a new term, and the terms near it are
//! fitted again, each in turn, until they rest. Subtracting a term takes its side lobes with it, so
//! a weak reflection shows beside a strong one and no side lobe is taken for a reflection.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::band::Band;

const MOST_TERMS: usize = 24;
const MOST_ROUNDS: usize = 100;
/// Terms more cells of resolution apart than this hardly move each other.
const NEIGHBOURHOOD: f64 = 4.0;
/// A term that moves by less than this part of a cell is at rest.
const AT_REST: f64 = 1e-4;
/// Terms closer than this part of a cell are one reflection, whose Γ changes across the band.
const SAME_PLACE: f64 = 0.9;
/// Noise passes this many times its median with a chance of 2⁻³⁶ in each cell.
const NOISE_MARGIN: f64 = 6.0;
/// The same chance, for the RMS of what a strong echo smears over other distances.
const SMEAR_MARGIN: f64 = 5.0;
/// The least size that is listed: outright, and as a part of the strongest reflection.
const LEAST_SIZE: f64 = 0.001;
const LEAST_SHARE: f64 = 0.005;
/// A reflection whose Γ changes across the band has a skirt. Anything under this part of it, over
/// the square of the cells between them, is taken for that.
const SKIRT: f64 = 0.1;

/// One reflection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reflection {
    /// From the sensor.
    pub distance_m: f64,
    /// What it adds to Γ at the sensor, at the centre of the band.
    pub gamma: Complex64,
}

/// What a band shows.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The strongest first.
    pub reflections: Vec<Reflection>,
    /// The size under which a reflection is not listed.
    pub floor: f64,
}

/// The reflections that stand clear of the noise and of each other.
pub fn find(band: &Band) -> Findings {
    let mut rest = Rest {
        band,
        values: band.tones.iter().map(|tone| tone.gamma).collect(),
    };
    let (terms, floor) = rest.take_terms();
    let mut reflections: Vec<Reflection> = Vec::new();
    for mut next in merged(band, terms) {
        let hides = |stronger: &Reflection| {
            let cells = (stronger.distance_m - next.distance_m) / band.resolution_m;
            let share = SKIRT / cells.powi(2) + SMEAR_MARGIN * band.smear(stronger.distance_m);
            cells.abs() < SAME_PLACE || next.gamma.norm() < share * stronger.gamma.norm()
        };
        if next.gamma.norm() >= floor && !reflections.iter().any(hides) {
            next.gamma /= band.overlap(next.distance_m);
            reflections.push(next);
        }
    }
    sort(&mut reflections);
    let smeared =
        |found: &Reflection| SMEAR_MARGIN * band.smear(found.distance_m) * found.gamma.norm();
    let floor = reflections.iter().map(smeared).fold(floor, f64::max);
    Findings { reflections, floor }
}

fn sort(reflections: &mut [Reflection]) {
    reflections.sort_by(|a, b| b.gamma.norm().total_cmp(&a.gamma.norm()));
}

/// One reflection for each term with the weaker ones at its place, the strongest first.
fn merged(band: &Band, mut terms: Vec<Reflection>) -> Vec<Reflection> {
    sort(&mut terms);
    let mut merged = Vec::new();
    while let Some(&Reflection { distance_m, .. }) = terms.first() {
        let mut sum = Rest {
            band,
            values: vec![Complex64::ZERO; band.tones.len()],
        };
        let is_here = |term: &mut Reflection| {
            (term.distance_m - distance_m).abs() < SAME_PLACE * band.resolution_m
        };
        terms
            .extract_if(.., is_here)
            .for_each(|term| sum.add(term, 1.0));
        merged.push(sum.peak_near(distance_m));
    }
    sort(&mut merged);
    merged
}

/// The part of each tone's Γ that no term explains.
struct Rest<'a> {
    band: &'a Band,
    values: Vec<Complex64>,
}

impl Rest<'_> {
    /// Takes out terms until the next is too small. Returns them, and the size that was too small.
    fn take_terms(&mut self) -> (Vec<Reflection>, f64) {
        let (mut terms, mut least) = (Vec::new(), LEAST_SIZE);
        let mut profile = self.band.profile(&self.values);
        while let Some(&(peak_m, _)) = profile.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
            let term = self.peak_near(peak_m);
            let (size, mut tried) = (term.gamma.norm(), terms.clone());
            if size < least || terms.len() == MOST_TERMS {
                return (terms, least.max(size));
            }
            self.add(term, -1.0);
            tried.push(term);
            self.settle(&mut tried, term.distance_m);
            profile = self.band.profile(&self.values);
            let noise = NOISE_MARGIN * median(profile.iter().map(|point| point.1).collect());
            if size < noise {
                return (terms, noise);
            }
            (terms, least) = (tried, least.max(LEAST_SHARE * size));
        }
        (terms, least)
    }

    /// Fits the terms around `centre_m` again, each with the others taken out.
    fn settle(&mut self, terms: &mut [Reflection], centre_m: f64) {
        let cell_m = self.band.resolution_m;
        let is_near =
            |term: &&mut Reflection| (term.distance_m - centre_m).abs() < NEIGHBOURHOOD * cell_m;
        for _ in 0..MOST_ROUNDS {
            let mut moved_m: f64 = 0.0;
            for term in terms.iter_mut().filter(is_near) {
                self.add(*term, 1.0);
                let better = self.peak_near(term.distance_m);
                self.add(better, -1.0);
                moved_m = moved_m.max((better.distance_m - term.distance_m).abs());
                *term = better;
            }
            if moved_m < AT_REST * cell_m {
                break;
            }
        }
    }

    fn add(&mut self, term: Reflection, sign: f64) {
        for (value, tone) in self.values.iter_mut().zip(&self.band.tones) {
            *value +=
                sign * term.gamma * Complex64::cis(-TAU * tone.cycles_a_metre * term.distance_m);
        }
    }

    /// The one term that fits best, by Newton's steps on the transform's power from `distance_m`.
    fn peak_near(&self, mut distance_m: f64) -> Reflection {
        const MOST_STEPS: usize = 8;
        let cell_m = self.band.resolution_m;
        let mut transform = self.transform(distance_m);
        for _ in 0..MOST_STEPS {
            let [value, slope, bend] = transform;
            let rise = (value.conj() * slope).re;
            let curvature = slope.norm_sqr() + (value.conj() * bend).re;
            // Off the peak's crown, where the curvature is not negative, this is a full step uphill.
            let step_m = rise / (-curvature).max(f64::MIN_POSITIVE);
            if step_m.abs() < 0.1 * AT_REST * cell_m {
                break;
            }
            distance_m += step_m.clamp(-0.25 * cell_m, 0.25 * cell_m);
            transform = self.transform(distance_m);
        }
        Reflection {
            distance_m,
            gamma: transform[0],
        }
    }

    /// The transform at a distance, with its first two derivatives.
    fn transform(&self, distance_m: f64) -> [Complex64; 3] {
        let mut sums = [Complex64::ZERO; 3];
        for (value, tone) in self.values.iter().zip(&self.band.tones) {
            let rate = TAU * tone.cycles_a_metre;
            let turned = tone.weight * value * Complex64::cis(rate * distance_m);
            sums[0] += turned;
            sums[1] += turned * Complex64::new(0.0, rate);
            sums[2] -= turned * rate * rate;
        }
        sums
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

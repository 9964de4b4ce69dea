//! The engines against each other, and the firmware's instrument on the core's model and on the
//! simulated soft core.

mod agreement;
mod bench;
mod faults;
mod interlock;
mod measuring;
mod on_soc;
mod protection;
mod quantities;
mod recorded;
mod syntax;

use quadprobe_fw::Settings;
use quadprobe_golden::{Complex64, Flaws, Geometry, Head, Method, Simulator, Topology};
use quadprobe_hdl::Iq;
use rand::Rng;

/// VSWR 2.
const LOAD: Complex64 = Complex64::new(-0.2, 0.8 / 3.0);

fn head(topology: Topology) -> Head {
    match topology.spec().has_arms() {
        true => Head::of_arms(topology).unwrap(),
        false => Head::new(topology, Geometry::eighth_wave(30.0, 200.0).unwrap()).unwrap(),
    }
}

fn default_settings(topology: Topology) -> Settings {
    super::settings(&head(topology), topology.default_method()).unwrap()
}

/// One noise-free frame, with the incident power at `dbfs`.
fn frame(topology: Topology, load: Complex64, dbfs: f64) -> Vec<Iq> {
    let full_scale = if topology == Topology::Dual {
        32_768f64.sqrt()
    } else {
        32_768.0
    };
    let incident = Complex64::from_polar(full_scale * 10f64.powf(dbfs / 20.0), 0.7);
    rounded(&samples(topology, incident, incident * load))
}

/// The frame that an ideal head makes of these two waves.
fn samples(topology: Topology, a: Complex64, b: Complex64) -> Vec<Complex64> {
    let head = head(topology);
    if !topology.spec().is_linear() {
        return Simulator::new(Flaws::default(), 0).frames(&head, a, b / a, 1);
    }
    let response = head.response();
    let sample = |n: usize| a * response.incident[n] + b * response.reflected[n];
    (0..head.frame_len()).map(sample).collect()
}

fn rounded(samples: &[Complex64]) -> Vec<Iq> {
    let counts = |z: &Complex64| Iq::new(z.re.round() as i16, z.im.round() as i16);
    samples.iter().map(counts).collect()
}

/// Gaussian noise of this deviation on each of I and Q.
fn noise(deviation: f64, rng: &mut impl Rng) -> Complex64 {
    let size = deviation * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
    Complex64::from_polar(size, rng.random_range(0.0..std::f64::consts::TAU))
}

/// A frame for each pair of waves, with noise on its samples.
fn noisy_frames(
    topology: Topology,
    waves: impl IntoIterator<Item = [Complex64; 2]>,
    deviation: f64,
    rng: &mut impl Rng,
) -> Vec<Vec<Iq>> {
    let frame = |[a, b]: [Complex64; 2]| {
        let mut samples = samples(topology, a, b);
        samples.iter_mut().for_each(|z| *z += noise(deviation, rng));
        rounded(&samples)
    };
    waves.into_iter().map(frame).collect()
}

/// I and Q in turn, as a meter takes them.
fn values(frames: &[Vec<Iq>]) -> Vec<f64> {
    let parts = frames
        .iter()
        .flatten()
        .flat_map(|sample| [sample.i, sample.q]);
    parts.map(|part| f64::from(part.to_bits())).collect()
}

/// Every topology with each of its methods.
fn all_methods() -> impl Iterator<Item = (Topology, Method)> {
    let topologies = Topology::ALL.iter().copied();
    let topologies = topologies.filter(|topology| topology.spec().in_logic());
    topologies.flat_map(|topology| {
        topology
            .methods()
            .iter()
            .map(move |&method| (topology, method))
    })
}

fn numbers(reply: &str) -> Vec<f64> {
    let number = |field: &str| {
        field
            .parse()
            .unwrap_or_else(|_| panic!("not numbers: {reply:?}"))
    };
    reply.split([',', ';']).map(number).collect()
}

#[track_caller]
fn assert_gamma(reply: &str, load: Complex64) {
    let parts = numbers(reply);
    assert!(
        (Complex64::new(parts[0], parts[1]) - load).norm() < 5e-4,
        "{reply} is not {load}"
    );
}

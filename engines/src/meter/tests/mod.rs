//! The engines against each other, and the firmware's instrument on the core's model and on the
//! simulated soft core.

mod agreement;
mod bench;
mod interlock;
mod measuring;
mod on_soc;
mod syntax;

use quadprobe_fw::Settings;
use quadprobe_golden::{Complex64, Flaws, Geometry, Head, Method, Simulator, Topology};
use quadprobe_hdl::Iq;

/// VSWR 2.
const LOAD: Complex64 = Complex64::new(-0.2, 0.8 / 3.0);

fn head(topology: Topology) -> Head {
    Head::new(topology, Geometry::eighth_wave(30.0, 200.0).unwrap()).unwrap()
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
    let samples = Simulator::new(Flaws::default(), 0).frames(&head(topology), incident, load, 1);
    samples
        .iter()
        .map(|z| Iq::new(z.re.round() as i16, z.im.round() as i16))
        .collect()
}

/// Every topology with each of its methods.
fn all_methods() -> impl Iterator<Item = (Topology, Method)> {
    let topologies = [Topology::Switched, Topology::Dual].into_iter();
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

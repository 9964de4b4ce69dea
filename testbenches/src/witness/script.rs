//! A list of things to do to a core, and what its model answers.

use num_complex::Complex64;
use quadprobe_engines::rtl_core::{OKAY, SLVERR, beats};
use quadprobe_golden::{Flaws, Geometry, Head, Simulator, Topology};
use quadprobe_hdl::spectrometric::{CHANNEL_CLOCKS, LATENCY};
use quadprobe_hdl::{Beat, CoreModel, CoreParameters, Feature, Iq};
use quadprobe_registers::{
    Bus, MAP, Path, Record, Register, average, channel, command, enable, fault_time, irq_enable,
    limit_gamma, limit_reflected, time, weight,
};

use super::transcript::Event;

/// Longer than any frame takes to give its result.
const DRAIN_CLOCKS: usize = 2 * LATENCY;
/// No register lies here.
const UNMAPPED: u32 = 0xffc;

#[derive(Clone, Copy)]
enum Step {
    Idle(usize),
    Beat(Beat),
    Write(u32, u32),
    Read(u32),
    /// Look at `permit` and `irq`.
    Pins,
}

impl Step {
    /// Kind, 16 bits of address or of `{tlast, tid}`, and 32 bits of data, as the players read them.
    fn word(self) -> u64 {
        let (kind, address, data) = match self {
            Self::Idle(clocks) => (1, 0, clocks as u32),
            Self::Beat(beat) => {
                let address = u32::from(beat.last) << 6 | beat.channel as u32;
                (2, address, beat.sample.to_word())
            }
            Self::Write(address, value) => (3, address, value),
            Self::Read(address) => (4, address, 0),
            Self::Pins => (5, 0, 0),
        };
        kind << 48 | u64::from(address) << 32 | u64::from(data)
    }
}

/// It runs the model as it is written, and is a [`Bus`] so that a driver can write it.
pub(super) struct Script {
    model: CoreModel,
    /// The most samples that a frame can have.
    frame_length: usize,
    steps: Vec<Step>,
    pub expected: Vec<Event>,
}

impl Script {
    pub fn new(parameters: CoreParameters) -> Self {
        Self {
            model: CoreModel::new(parameters),
            frame_length: if parameters.offers(Feature::Pair) {
                2
            } else {
                4
            },
            steps: Vec::new(),
            expected: Vec::new(),
        }
    }

    /// A short capture through every path of the first and last channels, with a bad frame, a trip
    /// and a refused access, and then every register read.
    pub fn tour(parameters: CoreParameters) -> Self {
        let mut channels = vec![0, parameters.channels() - 1];
        channels.dedup();
        let mut script = Self::new(parameters);
        script.arm(&channels);
        let dual = Path::Dual.mask();
        let present: u32 = parameters.paths().map(Path::mask).sum();
        for (paths, topology) in [(!dual, Topology::Switched), (dual, Topology::Dual)] {
            if present & paths != 0 {
                script.write(enable::ADDRESS, present & paths);
                script.measure(&channels, topology);
            }
        }
        for path in parameters.paths() {
            Record::fetch(&mut script, path);
        }
        script.write(UNMAPPED, 1);
        script.read(UNMAPPED);
        // The model has no clock.
        let timed = [time::ADDRESS, fault_time::ADDRESS];
        let is_read =
            |r: &&Register| r.exists_in(parameters.config_word()) && !timed.contains(&r.address);
        for register in MAP.iter().filter(is_read) {
            script.read(register.element(register.count - 1));
        }
        script
    }

    fn arm(&mut self, channels: &[usize]) {
        for (n, value) in head(Topology::Switched)
            .weights()
            .as_flattened()
            .iter()
            .enumerate()
        {
            let word = (value * f64::from(1 << weight::VALUE.width)) as i32;
            self.write(weight::REGISTER.element(n), word as u32);
        }
        self.write(average::ADDRESS, 2);
        self.write(irq_enable::ADDRESS, irq_enable::EVENTS.mask());
        // The limit is |Γ| = ½.
        self.write(limit_gamma::ADDRESS, 1 << (limit_gamma::SQUARED.width - 2));
        self.write(limit_reflected::ADDRESS, u32::MAX);
        let commit = command::COMMIT_WEIGHTS.mask() | command::COMMIT_LIMITS.mask();
        for &index in channels {
            self.write(channel::ADDRESS, index as u32);
            self.write(command::ADDRESS, commit | command::TAG.put(0xa5));
            self.write(command::ADDRESS, command::ARM.mask());
        }
        self.settle();
    }

    /// A good load, then a bad one.
    fn measure(&mut self, channels: &[usize], topology: Topology) {
        for magnitude in [0.3, 0.8] {
            for (n, &index) in channels.iter().enumerate() {
                let gamma = Complex64::from_polar(magnitude, 2.0 + 3.0 * n as f64);
                let frames = capture(topology, gamma, 4);
                self.frame(index, &frames[0][..1], 0);
                for frame in &frames {
                    let length = frame.len().min(self.frame_length);
                    self.frame(index, &frame[..length], CHANNEL_CLOCKS);
                }
            }
            self.settle();
        }
    }

    /// Sends a frame, and idles for the rest of `clocks`.
    pub fn frame(&mut self, channel: usize, frame: &[Iq], clocks: usize) {
        self.model.push_frame(channel, frame);
        self.steps.extend(beats(channel, frame).map(Step::Beat));
        if clocks > frame.len() {
            self.steps.push(Step::Idle(clocks - frame.len()));
        }
    }

    /// Waits for the results, and looks at the pins.
    pub fn settle(&mut self) {
        self.steps.extend([Step::Idle(DRAIN_CLOCKS), Step::Pins]);
        let results = std::iter::from_fn(|| self.model.take_result());
        self.expected.extend(results.map(Event::Result));
        self.expected.push(Event::Pins {
            permit: self.model.permit(),
            irq: self.model.irq(),
        });
    }

    /// One step a line, in hexadecimal.
    pub fn text(&self) -> String {
        let line = |step: &Step| format!("{:013x}\n", step.word());
        self.steps.iter().map(line).collect()
    }
}

impl Bus for Script {
    fn read(&mut self, address: u32) -> u32 {
        let (data, response) = (self.model.read(address), response(address));
        self.steps.push(Step::Read(address));
        self.expected.push(Event::Read { response, data });
        data
    }

    fn write(&mut self, address: u32, value: u32) {
        self.model.write(address, value);
        self.steps.push(Step::Write(address, value));
        let response = response(address);
        self.expected.push(Event::Write { response });
    }
}

fn response(address: u32) -> u64 {
    if address == UNMAPPED { SLVERR } else { OKAY }
}

/// Probes λ/8 apart.
pub(super) fn head(topology: Topology) -> Head {
    let head = Geometry::eighth_wave(30.0, 200.0).and_then(|probes| Head::new(topology, probes));
    head.expect("this head is valid")
}

/// Frames at about −10 dBFS, with enough noise to toggle the low bits.
pub(super) fn capture(topology: Topology, gamma: Complex64, frames: usize) -> Vec<Vec<Iq>> {
    let head = head(topology);
    let incident = match topology {
        Topology::Dual => 100.0,
        _ => 10_000.0,
    };
    let mut flaws = Flaws::default();
    flaws.noise = 20.0;
    let samples = Simulator::new(flaws, 1).frames(&head, incident.into(), gamma, frames);
    let counts = |z: &Complex64| Iq::new(z.re as i16, z.im as i16);
    let frame = |samples: &[Complex64]| samples.iter().map(counts).collect();
    samples.chunks(head.frame_len()).map(frame).collect()
}

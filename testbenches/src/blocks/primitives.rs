//! The primitives that are pasted into their parents, and the operators that the printer spells out,
//! against plain integers. The counter and the queue are modules, and have benches.

use quadprobe_hdl::primitives::*;
use quadprobe_tools::verilator::{Design, Instance, Optimisation};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

macro_rules! comment {
    ($title:literal) => {};
}

/// The width of one multiplier's factors.
const WIDTH: usize = 18;
const MASK: i64 = (1 << WIDTH) - 1;
const LEAST: i64 = -(1 << (WIDTH - 1));
const CORNERS: [i64; 9] = [
    LEAST,
    LEAST + 1,
    -300,
    -1,
    0,
    1,
    1000,
    -LEAST - 2,
    -LEAST - 1,
];

#[derive(LogicBlock, Default)]
struct Arithmetic {
    pub a: Signal<In, Signed<WIDTH>>,
    pub b: Signal<In, Signed<WIDTH>>,
    pub signed_product: Signal<Out, Signed<36>>,
    pub unsigned_product: Signal<Out, Bits<36>>,
    pub below: Signal<Out, Bit>,
    pub less: Signal<Out, Bit>,
    pub negative: Signal<Out, Bit>,
    pub less_as_unsigned: Signal<Out, Bit>,
    pub less_by_alias: Signal<Out, Bit>,
    pub optional: Vec<Signal<Out, Bit>>,
    pub absent: Vec<Signal<Out, Bit>>,
    pub wrapped_sum: Signal<Out, Bits<20>>,
    pub wide_difference: Signal<Out, Signed<20>>,
    pub truncated: Signal<Out, Signed<8>>,
    pub nested: Signal<Out, Bits<WIDTH>>,
    x: Signal<Local, Bits<WIDTH>>,
    y: Signal<Local, Bits<WIDTH>>,
    signed: Multiplier<Signed<WIDTH>, Signed<WIDTH>, Signed<36>>,
    unsigned: Multiplier<Bits<WIDTH>, Bits<WIDTH>, Bits<36>>,
    comparison: Below<WIDTH>,
}

impl Logic for Arithmetic {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("arithmetic: one of each operation.");
        self.x.next = unsigned_cast(self.a.val());
        self.y.next = unsigned_cast(self.b.val());
        self.signed.a.next = self.a.val();
        self.signed.b.next = self.b.val();
        self.signed_product.next = self.signed.product.val();
        self.unsigned.a.next = self.x.val();
        self.unsigned.b.next = self.y.val();
        self.unsigned_product.next = self.unsigned.product.val();
        self.comparison.a.next = self.x.val();
        self.comparison.b.next = self.y.val();
        self.below.next = self.comparison.below.val();
        self.less.next = self.a.val() < self.b.val();
        self.negative.next = self.a.val() < 0.into();
        self.less_as_unsigned.next = unsigned_cast(self.a.val()) < unsigned_cast(self.b.val());
        self.less_by_alias.next = self.x.val() < self.y.val();
        for n in 0..self.optional.len() {
            self.optional[n].next = self.x.val().get_bit(0);
        }
        self.wrapped_sum.next = bit_cast::<20, WIDTH>(self.x.val() + self.y.val());
        self.wide_difference.next =
            signed_bit_cast::<20, WIDTH>(self.a.val()) - signed_bit_cast::<20, WIDTH>(self.b.val());
        self.truncated.next = signed_bit_cast::<8, WIDTH>(self.a.val());
        self.nested.next = self.x.val() - (self.y.val() - (self.x.val() & !self.y.val()));
    }
}

#[derive(LogicBlock, Default)]
struct Storage {
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<3>>,
    pub read_address: Signal<In, Bits<3>>,
    pub data: Signal<In, Bits<64>>,
    pub words: [Signal<Out, Bits<64>>; 5],
    pub delayed: Signal<Out, Bits<64>>,
    pub short_strobe: Signal<Out, Bit>,
    pub long_strobe: Signal<Out, Bit>,
    pub held: Signal<Out, Bits<64>>,
    pub resettable: Signal<Out, Bits<3>>,
    rams: [Ram<Bits<64>, 3>; 5],
    delay: Delay<Bits<64>, 3>,
    one_clock: Strobe<1>,
    three_clocks: Strobe<3>,
    plain: Reg<Bits<64>>,
    with_reset: ResetReg<Bits<3>>,
}

impl Logic for Storage {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("storage: one of each kind of memory.");
        for n in 0..5 {
            self.rams[n].write.next = self.write.val();
            self.rams[n].write_address.next = self.write_address.val();
            self.rams[n].write_data.next = self.data.val();
            self.rams[n].read_address.next = self.read_address.val();
            self.words[n].next = self.rams[n].read_data.val();
        }
        self.delay.d.next = self.data.val();
        self.delayed.next = self.delay.q.val();
        self.one_clock.d.next = self.write.val();
        self.short_strobe.next = self.one_clock.q.val();
        self.three_clocks.d.next = self.write.val();
        self.long_strobe.next = self.three_clocks.q.val();
        if self.write.val() {
            self.plain.d.next = self.data.val();
            self.with_reset.d.next = self.write_address.val();
        }
        self.held.next = self.plain.q.val();
        self.resettable.next = self.with_reset.q.val();
    }
}

/// A circuit in Verilator, with its ports by name.
struct Circuit(Instance);

impl Circuit {
    fn new(block: impl Block) -> Self {
        let files = quadprobe_hdl::verilog::print(block, 1);
        let design = Design::new(files.last().unwrap().module());
        let design = design.files(files.into_iter().map(|file| (file.name, file.text)));
        let simulator = design.optimisation(Optimisation::None).build().unwrap();
        Self(simulator.scrambled_instance(1))
    }

    fn set(&mut self, name: &str, value: u64) {
        self.0.set(self.0.simulator().port(name).unwrap(), value);
    }

    /// Compares as many bits as the port has.
    #[track_caller]
    fn expect(&mut self, name: &str, value: u64, case: impl std::fmt::Debug) {
        let port = self.0.simulator().port(name).unwrap();
        let expected = value & u64::MAX >> (64 - port.width());
        assert_eq!(self.0.get(port), expected, "{name} at {case:?}");
    }
}

#[test]
fn arithmetic_is_that_of_integers_at_every_pair_of_corners() {
    let mut circuit = Circuit::new(Arithmetic {
        optional: vec![Signal::default()],
        ..Arithmetic::default()
    });
    assert!(circuit.0.simulator().port("absent").is_err());
    for (a, b) in CORNERS.into_iter().flat_map(|a| CORNERS.map(|b| (a, b))) {
        circuit.set("a", a as u64);
        circuit.set("b", b as u64);
        circuit.0.tick();
        let (x, y) = (a & MASK, b & MASK);
        for (name, value) in [
            ("signed_product", a * b),
            ("unsigned_product", x * y),
            ("below", (x < y).into()),
            ("less", (a < b).into()),
            ("less_as_unsigned", (x < y).into()),
            ("less_by_alias", (x < y).into()),
            ("optional", x & 1),
            ("negative", (a < 0).into()),
            ("wrapped_sum", (x + y) & MASK),
            ("wide_difference", a - b),
            ("truncated", a),
            ("nested", x - (y - (x & !y))),
        ] {
            circuit.expect(name, value as u64, (a, b));
        }
    }
}

/// From power-up, with reads of the word being written, addresses past the depth, and resets.
#[test]
fn memories_hold_delay_and_reset_as_documented() {
    const RESET_VALUE: u64 = 5;
    let mut circuit = Circuit::new(Storage {
        rams: [
            Ram::new(8),
            Ram::new(1),
            Ram::new(3),
            Ram::without_collisions(2),
            Ram::unregistered(5),
        ],
        with_reset: ResetReg::new(RESET_VALUE.into()),
        ..Storage::default()
    });
    let mut rams = [8, 1, 4, 2, 8].map(|depth| vec![0; depth]);
    let (mut delayed, mut strobes, mut held, mut resettable) = ([0; 3], 0, 0, RESET_VALUE);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for clock in 0..500 {
        let (reset, write) = (rng.random_bool(0.1), rng.random_bool(0.5));
        let [write_address, read_address] = [(); 2].map(|()| rng.random_range(0..8));
        let data = [0, u64::MAX, rng.random(), rng.random()][rng.random_range(0..4)];
        circuit.set("rst", reset.into());
        circuit.set("write", write.into());
        circuit.set("write_address", write_address as u64);
        circuit.set("read_address", read_address as u64);
        circuit.set("data", data);
        let words = rams.each_ref().map(|ram| ram[read_address % ram.len()]);
        circuit.expect("words_4", words[4], clock);
        circuit.0.tick();

        if write {
            for ram in &mut rams {
                let depth = ram.len();
                ram[write_address % depth] = data;
            }
            (held, resettable) = (data, write_address as u64);
        }
        (delayed, strobes) = (
            [data, delayed[0], delayed[1]],
            strobes << 1 | u64::from(write),
        );
        if reset {
            (strobes, resettable) = (0, RESET_VALUE);
        }
        for (name, value) in [
            ("words_0", words[0]),
            ("words_1", words[1]),
            ("words_2", words[2]),
            ("words_3", words[3]),
            ("delayed", delayed[2]),
            ("short_strobe", strobes),
            ("long_strobe", strobes >> 2),
            ("held", held),
            ("resettable", resettable),
        ] {
            circuit.expect(name, value, clock);
        }
    }
}

//! The 4×8 weight matrix: from a frame's (I0, Q0 … I3, Q3) to the waves (Re a, Im a, Re b, Im b).
//!
//! In: one sample (two Q1.15) a clock; weights Q1.17 and offsets for each channel, in RAM.
//! Out: four `Wave` (Q5.23), each an exact sum rounded once, half up; cannot overflow.
//! Latency 4 clocks from the frame's last sample; 8 multipliers.

use fixed::FixedI64;
use fixed::types::extra::U32;
use quadprobe_registers::WAVE_SHIFT;

use crate::formats::*;
use crate::primitives::*;
use crate::signals::{Bank, Load, Slot, WeightAddress};

/// Clocks from a frame's last sample to its waves.
pub const LATENCY: usize = 4;

/// The model: one channel's weights and offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    pub rows: [[Weight; 8]; 4],
    pub offsets: [Wave; 4],
}

impl Weights {
    /// One bit for each row with a weight other than zero for a frame of `samples`.
    #[inline]
    pub fn weighted(&self, samples: usize) -> u8 {
        let used = |row: &[Weight; 8]| row[..2 * samples].iter().any(|&weight| weight != 0);
        (self.rows.iter().rev()).fold(0, |rows, row| rows << 1 | u8::from(used(row)))
    }

    /// The waves of a frame of up to four samples.
    #[inline]
    pub fn apply(&self, frame: &[Iq]) -> [Wave; 4] {
        let half = FixedI64::<U32>::from_num(Wave::DELTA) / 2;
        std::array::from_fn(|row| {
            let mut sum = half;
            for (sample, weights) in frame.iter().zip(self.rows[row].chunks_exact(2)) {
                sum += product(weights[0], sample.i) + product(weights[1], sample.q);
            }
            Wave::wrapping_from_num(sum) + self.offsets[row]
        })
    }
}

#[inline]
fn product(weight: Weight, sample: Sample) -> FixedI64<U32> {
    weight.wide_mul(fixed::types::I17F15::from(sample))
}

type Product = Multiplier<Signed<WEIGHT_BITS>, Signed<SAMPLE_BITS>, Signed<PRODUCT_BITS>>;

/// One row. Its inputs come at the times of `Matrix`, counted from the sample.
#[derive(LogicBlock, Default)]
struct Row {
    /// Stores `weight` as the factor of I, or of Q.
    write: [Signal<In, Bit>; 2],
    /// Where to store it.
    write_address: Signal<In, Bits<9>>,
    /// The weight to store.
    weight: Signal<In, Signed<WEIGHT_BITS>>,
    /// Stores `offset` in the bank `target`.
    write_offset: Signal<In, Bit>,
    /// The bank that is being loaded.
    target: Signal<In, Bits<7>>,
    /// The offset to store.
    offset: Signal<In, Signed<OFFSET_BITS>>,
    /// Where the sample's weights lie, at -1.
    lookup: Signal<In, Bits<9>>,
    /// The sample's I and Q, at 0.
    parts: [Signal<In, Signed<SAMPLE_BITS>>; 2],
    /// The frame's bank, at 1.
    bank: Signal<In, Bits<7>>,
    /// There was a sample, at 3.
    valid: Signal<In, Bit>,
    /// It was its frame's first, at 3.
    first: Signal<In, Bit>,
    /// The sum of the frame so far, at 4.
    wave: Signal<Out, Signed<WAVE_BITS>>,
    /// One of the frame's weights so far is not zero, at 4.
    weighted: Signal<Out, Bit>,
    wave_shift: Parameter<Bits<8>>,
    half: Parameter<Bits<ROW_BITS>>,
    weights: [Ram<Signed<WEIGHT_BITS>, 9>; 2],
    factors: [Reg<Signed<WEIGHT_BITS>>; 2],
    held: [Replica<Signed<SAMPLE_BITS>>; 2],
    products: [Product; 2],
    pair: Reg<Signed<{ PRODUCT_BITS + 1 }>>,
    offsets: Ram<Signed<OFFSET_BITS>, 7>,
    frame_offset: Reg<Signed<OFFSET_BITS>>,
    base: Signal<Local, Signed<ROW_BITS>>,
    sum: Reg<Signed<ROW_BITS>>,
    factor_bits: Signal<Local, Bits<WEIGHT_BITS>>,
    has_factor: Delay<Bit, 2>,
    had_factor: Reg<Bit>,
}

impl Row {
    fn new(channels: usize) -> Self {
        Self {
            wave_shift: WAVE_SHIFT.into(),
            half: (1 << (WAVE_SHIFT - 1)).into(),
            weights: std::array::from_fn(|_| Ram::without_collisions(8 * channels)),
            offsets: Ram::without_collisions(2 * channels),
            ..Self::default()
        }
    }
}

impl Logic for Row {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("matrix_row: one weighted sum of the samples of a frame.");
        for n in 0..2 {
            self.weights[n].write.next = self.write[n].val();
            self.weights[n].write_address.next = self.write_address.val();
            self.weights[n].write_data.next = self.weight.val();
            self.weights[n].read_address.next = self.lookup.val();
            self.factors[n].d.next = self.weights[n].read_data.val();
            self.products[n].a.next = self.factors[n].q.val();
            self.held[n].d.next = self.parts[n].val();
            self.products[n].b.next = self.held[n].q.val();
        }
        self.pair.d.next = signed_bit_cast(self.products[0].product.val())
            + signed_bit_cast(self.products[1].product.val());

        self.offsets.write.next = self.write_offset.val();
        self.offsets.write_address.next = self.target.val();
        self.offsets.write_data.next = self.offset.val();
        self.offsets.read_address.next = self.bank.val();
        self.frame_offset.d.next = self.offsets.read_data.val();

        if self.first.val() {
            self.base.next = signed_cast(
                unsigned_cast::<ROW_BITS>(signed_bit_cast(self.frame_offset.q.val()))
                    << self.wave_shift.val()
                    | self.half.val(),
            );
        } else {
            self.base.next = self.sum.q.val();
        }
        self.factor_bits.next =
            unsigned_cast(self.factors[0].q.val()) | unsigned_cast(self.factors[1].q.val());
        self.has_factor.d.next = self.factor_bits.val().any();
        if self.valid.val() {
            self.sum.d.next = self.base.val() + signed_bit_cast(self.pair.q.val());
            self.had_factor.d.next =
                self.has_factor.q.val() || self.had_factor.q.val() && !self.first.val();
        }
        self.weighted.next = self.had_factor.q.val();
        self.wave.next = (self.sum.q.val()).get_bits::<WAVE_BITS>(self.wave_shift.val().index());
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Matrix {
    /// The copy of the staged weights.
    pub load: Signal<In, Load>,
    /// The bank that it fills.
    pub target: Signal<In, Bank>,
    /// The staged offsets, which `load` stores as it finishes.
    pub offsets: [Signal<In, Signed<OFFSET_BITS>>; 4],
    /// Where the sample's weights lie, a clock ahead of it.
    pub lookup: Signal<In, WeightAddress>,
    /// `slot` holds a sample.
    pub valid: Signal<In, Bit>,
    /// The sample.
    pub slot: Signal<In, Slot>,
    /// Its frame's bank.
    pub bank: Signal<In, Bank>,
    /// The four sums, 4 clocks after the frame's last sample.
    pub waves: [Signal<Out, Signed<WAVE_BITS>>; 4],
    /// One bit for each row that gave the frame a weight other than zero; with `waves`.
    pub weighted: Signal<Out, Bits<4>>,
    weighted_rows: Gather<4>,
    rows: [Row; 4],
    load_address: Signal<Local, WeightAddress>,
    held_bank: Reg<Bank>,
    summing: Strobe<{ LATENCY - 1 }>,
    first: Delay<Bit, { LATENCY - 1 }>,
}

impl Matrix {
    pub fn new(channels: usize) -> Self {
        Self {
            rows: std::array::from_fn(|_| Row::new(channels)),
            ..Self::default()
        }
    }
}

impl Logic for Matrix {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("matrix: the incident and reflected waves, as weighted sums of a frame.");
        self.load_address.next.channel = self.target.val().channel;
        self.load_address.next.half = self.target.val().half;
        self.load_address.next.probe = self.load.val().element.get_bits::<2>(1);
        self.held_bank.d.next = self.bank.val();
        self.summing.d.next = self.valid.val();
        self.first.d.next = self.slot.val().probe == 0;
        for row in 0..4 {
            for n in 0..2 {
                self.rows[row].write[n].next = self.load.val().write
                    && self.load.val().element.get_bits::<2>(3).index() == row
                    && self.load.val().element.get_bits::<1>(0).index() == n;
            }
            self.rows[row].parts[0].next = signed_cast(self.slot.val().i);
            self.rows[row].parts[1].next = signed_cast(self.slot.val().q);
            self.rows[row].write_address.next = self.load_address.val().into();
            self.rows[row].weight.next = signed_cast(self.load.val().weight);
            self.rows[row].write_offset.next = self.load.val().finish;
            self.rows[row].target.next = self.target.val().into();
            self.rows[row].offset.next = self.offsets[row].val();
            self.rows[row].lookup.next = self.lookup.val().into();
            self.rows[row].bank.next = self.held_bank.q.val().into();
            self.rows[row].valid.next = self.summing.q.val();
            self.rows[row].first.next = self.first.q.val();
            self.waves[row].next = self.rows[row].wave.val();
            self.weighted_rows.flags[row].next = self.rows[row].weighted.val();
        }
        self.weighted.next = self.weighted_rows.word.val();
    }
}

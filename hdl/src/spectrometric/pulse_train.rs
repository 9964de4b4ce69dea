//! Pulse train: a frame becomes the 16 slots `0 U0 U0 0 0 U1 U1 0 0 U2 U2 0 0 U3 U3 0`.
//!
//! That is the train `U0 U0 0 0 …` one slot late, as the resonators' equation takes it. In and out:
//! `Power` (UQ2.30), exact. One slot a clock, no multiplier.
//!
//! Four frames are under way at once, each in a lane that has every fourth clock. A frame may start
//! every 16 clocks and lasts 64; it waits while an earlier frame of its channel is under way. With
//! `step` counting to 64, the lane is `step % 4` and its probe is `step / 16 − lane`, modulo 4.

use super::formats::SLOTS;
use super::queue::FRAME_BITS;
use crate::formats::{POWER_BITS, Power};
use crate::primitives::*;

/// The model.
#[inline(always)]
pub fn pulse_train(powers: [Power; 4]) -> [Power; SLOTS] {
    let mut slots = [Power::ZERO; SLOTS];
    for (probe, power) in powers.into_iter().enumerate() {
        slots[4 * probe + 1] = power;
        slots[4 * probe + 2] = power;
    }
    slots
}

/// One slot of one channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pulse {
    /// The lane of this clock holds a frame.
    pub valid: Bit,
    /// The frame's channel.
    pub channel: Channel,
    /// The filters start this slot from rest.
    pub restart: Bit,
    /// The slot's height (UQ2.30): a probe's power, or zero.
    pub power: Bits<POWER_BITS>,
}

/// The circuit. The arrays describe the frame that is at each probe.
#[derive(LogicBlock, Default)]
pub struct PulseTrain {
    /// `channel`, `restart` and `powers` describe a frame, and stay until it is `taken`.
    pub offered: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// The filters start this frame from rest.
    pub restart: Signal<In, Bit>,
    /// The four powers (UQ2.30), probe 0 lowest.
    pub powers: Signal<In, Bits<FRAME_BITS>>,
    /// High for one clock: the frame has entered a lane.
    pub taken: Signal<Out, Bit>,
    /// One slot of one lane, in every clock.
    pub pulse: Signal<Out, Pulse>,
    /// The place of `pulse` in the schedule.
    pub step: Signal<Out, Bits<6>>,
    /// High for the 16 clocks in which a frame is at probe 0.
    pub starting: Signal<Out, Bit>,
    clock: ResetReg<Bits<6>>,
    taking: ResetReg<Bit>,
    /// The last of each 16 clocks, decoded ahead because it enables every lane.
    turning: ResetReg<Bit>,
    occupied: [ResetReg<Bit>; 4],
    channels: [Reg<Channel>; 4],
    /// The powers still to be sent, the present one lowest.
    remaining: [Reg<Bits<FRAME_BITS>>; 4],
    restarting: Reg<Bit>,
    lane_probe: Signal<Local, Bits<2>>,
    quarter: Signal<Local, Bits<2>>,
    valid_out: ResetReg<Bit>,
    channel_out: Reg<Channel>,
    restart_out: Reg<Bit>,
    power_out: Reg<Bits<POWER_BITS>>,
    step_out: Reg<Bits<6>>,
    starting_out: ResetReg<Bit>,
}

impl Logic for PulseTrain {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("pulse_train: turns frames into 16 slots each, four frames interleaved.");
        self.clock.d.next = self.clock.q.val() + 1;
        self.taking.d.next = self.offered.val() && self.clock.q.val().get_bits::<4>(0) == 14;
        for probe in 0..3 {
            if self.occupied[probe].q.val() && self.channels[probe].q.val() == self.channel.val() {
                self.taking.d.next = false;
            }
        }
        self.turning.d.next = self.clock.q.val().get_bits::<4>(0) == 14;
        if self.turning.q.val() {
            self.occupied[0].d.next = self.taking.q.val();
            self.channels[0].d.next = self.channel.val();
            self.remaining[0].d.next = self.powers.val();
            self.restarting.d.next = self.restart.val();
            for probe in 1..4 {
                self.occupied[probe].d.next = self.occupied[probe - 1].q.val();
                self.channels[probe].d.next = self.channels[probe - 1].q.val();
                self.remaining[probe].d.next = self.remaining[probe - 1].q.val() >> 32;
            }
        }

        self.lane_probe.next =
            self.clock.q.val().get_bits::<2>(4) - self.clock.q.val().get_bits::<2>(0);
        self.quarter.next = self.clock.q.val().get_bits::<2>(2);
        for probe in 0..4 {
            if self.lane_probe.val().index() == probe {
                self.valid_out.d.next = self.occupied[probe].q.val();
                self.channel_out.d.next = self.channels[probe].q.val();
                self.power_out.d.next = self.remaining[probe].q.val().get_bits::<POWER_BITS>(0);
            }
        }
        if !self.quarter.val().xor() {
            self.power_out.d.next = 0.into();
        }
        self.restart_out.d.next =
            self.restarting.q.val() && self.lane_probe.val() == 0 && self.quarter.val() == 0;
        self.step_out.d.next = self.clock.q.val();
        self.starting_out.d.next = self.occupied[0].q.val();

        self.taken.next = self.taking.q.val();
        self.pulse.next.valid = self.valid_out.q.val();
        self.pulse.next.channel = self.channel_out.q.val();
        self.pulse.next.restart = self.restart_out.q.val();
        self.pulse.next.power = self.power_out.q.val();
        self.step.next = self.step_out.q.val();
        self.starting.next = self.starting_out.q.val();
    }
}

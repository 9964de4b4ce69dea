//! `quadprobe_core`: the wiring of the intake, the chosen paths, the results and the registers.

use quadprobe_registers::Path;

use crate::CoreParameters;
use crate::axi::{RegisterBus, ResultStream, SampleStream};
use crate::coherent::{CoherentPath, TRIP_LATENCY};
use crate::control::Control;
use crate::dual::DualPath;
use crate::intake::{self, Intake};
use crate::phase::PhasePath;
use crate::power::{self, PowerDetector};
use crate::primitives::*;
use crate::results::Results;
use crate::signals::{InterlockStatus, RecordBits, Slot, Window};
use crate::spectrometric::SpectrometricPath;
use crate::trace::Trace;

/// Goes into the top module's header.
pub(crate) fn port_table() -> String {
    format!("\
//
// clk, rst   One clock. Reset is synchronous and active high; one clock of it is enough.
// s_axis_*   AXI4-Stream samples: TDATA is {{Q, I}}, TID the channel, and TLAST ends a frame.
//            TREADY is high from the second clock after reset.
// m_axis_*   AXI4-Stream results, one a beat, laid out as the RESULT registers.
// s_axil_*   AXI4-Lite registers. Writes must be whole words.
// irq        High while an enabled event is set in IRQ_STATUS.
// permit     One bit a channel: high while its interlock is armed and all is well.
//            It falls {TRIP_LATENCY} clocks after the edge that takes the last sample of a frame that trips.
")
}

/// The trace buffer sees each frame when the interlock reports its trip.
const TRACE_DELAY: usize = TRIP_LATENCY + 1 - intake::LATENCY;

/// The circuit. A part that the core may lack is a `Vec` of one block or none.
#[derive(LogicBlock, Default)]
pub struct Core {
    pub s_axis: SampleStream,
    pub m_axis: ResultStream,
    pub s_axil: RegisterBus,
    pub irq: Signal<Out, Bit>,
    pub permit: Signal<Out, Channels>,
    control: Control,
    intake: Intake,
    coherent: Vec<CoherentPath>,
    power: Vec<PowerDetector>,
    powered_done: Vec<Strobe<{ power::LATENCY }>>,
    powered_window: Vec<Delay<Window, { power::LATENCY }>>,
    spectrometric: Vec<SpectrometricPath>,
    phase: Vec<PhasePath>,
    dual: Vec<DualPath>,
    results: Results,
    trace: Trace,
    trace_valid_late: Strobe<TRACE_DELAY>,
    trace_done_late: Strobe<TRACE_DELAY>,
    trace_slot_late: Delay<Slot, TRACE_DELAY>,
    trace_channel_late: Delay<Channel, TRACE_DELAY>,
    trip: Signal<Local, Bit>,
    no_record: Parameter<RecordBits>,
    no_interlock: Parameter<InterlockStatus>,
}

impl Core {
    pub fn new(parameters: CoreParameters) -> Self {
        fn optional<T>(present: bool, build: impl FnOnce() -> T) -> Vec<T> {
            present.then(build).into_iter().collect()
        }
        let channels = parameters.channels();
        let spectrometric = parameters.has(Path::Spectrometric);
        let phase = parameters.has(Path::Phase);
        Self {
            control: Control::new(parameters),
            intake: Intake::new(channels),
            coherent: optional(parameters.has(Path::Coherent), || {
                CoherentPath::new(channels)
            }),
            power: optional(spectrometric || phase, PowerDetector::default),
            powered_done: optional(spectrometric, Strobe::default),
            powered_window: optional(spectrometric, Delay::default),
            spectrometric: optional(spectrometric, || SpectrometricPath::new(channels)),
            phase: optional(phase, || PhasePath::new(channels)),
            dual: optional(parameters.has(Path::Dual), || DualPath::new(channels)),
            results: Results::new(parameters),
            trace: Trace::new(parameters.trace_slots()),
            ..Self::default()
        }
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("core: reflection measurement and interlock for probes on a transmission line.");
        SampleStream::link(&mut self.s_axis, &mut self.intake.s_axis);
        ResultStream::link(&mut self.m_axis, &mut self.results.m_axis);
        RegisterBus::link(&mut self.s_axil, &mut self.control.s_axil);
        self.irq.next = self.control.irq.val();

        self.intake.enable.next = self.control.settings.val().enable;
        self.intake.enable_written.next = self.control.enable_written.val();
        self.intake.average.next = self.control.settings.val().average;
        self.intake.clip_level.next = self.control.settings.val().clip_level;
        self.intake.selected.next = self.control.settings.val().channel;
        self.intake.load.next = self.control.load.val();

        // What stands in for a path that is absent.
        self.permit.next = 0.into();
        self.trip.next = false;
        self.control.tripped.next = 0.into();
        self.control.interlock.next = self.no_interlock.val();
        for path in 0..4 {
            self.results.valid[path].next = false;
            self.results.records[path].next = self.no_record.val();
            self.results.lost[path].next = false;
            self.control.dropped[path].next = self.results.dropped[path].val();
        }

        for n in 0..self.coherent.len() {
            self.coherent[n].load.next = self.control.load.val();
            self.coherent[n].target.next = self.intake.target.val();
            for row in 0..4 {
                self.coherent[n].offsets[row].next = self.control.offsets[row].val();
            }
            self.coherent[n].selected.next = self.control.settings.val().channel;
            self.coherent[n].commands.next = self.control.commands.val();
            self.coherent[n].limits.next = self.control.limits.val();
            self.coherent[n].timeout.next = self.control.settings.val().timeout;
            self.coherent[n].lookup.next = self.intake.lookup.val();
            self.coherent[n].early_valid.next = self.intake.early_valid.val();
            self.coherent[n].early_slot.next = self.intake.early_slot.val();
            self.coherent[n].early_bank.next = self.intake.early_bank.val();
            self.coherent[n].early_done.next = self.intake.early_done.val();
            self.coherent[n].clipped.next = self.intake.clipped.val();
            self.coherent[n].done.next = self.intake.done_for[0].val();
            self.coherent[n].window.next = self.intake.window.val();
            self.results.valid[0].next = self.coherent[n].valid_record.val();
            self.results.records[0].next = self.coherent[n].record.val();
            self.permit.next = self.coherent[n].permit.val();
            self.trip.next = self.coherent[n].trip.val();
            self.control.tripped.next = self.coherent[n].tripped.val();
            self.control.interlock.next = self.coherent[n].status.val();
        }

        for n in 0..self.power.len() {
            self.power[n].valid.next = self.intake.valid.val();
            self.power[n].slot.next = self.intake.slot.val();
        }

        for n in 0..self.spectrometric.len() {
            self.powered_done[n].d.next = self.intake.done_for[1].val();
            self.powered_window[n].d.next = self.intake.window.val();
            self.spectrometric[n].done.next = self.powered_done[n].q.val();
            self.spectrometric[n].window.next = self.powered_window[n].q.val();
            for probe in 0..4 {
                self.spectrometric[n].powers[probe].next = self.power[n].powers[probe].val();
            }
            self.spectrometric[n].b1.next = signed_cast(self.control.settings.val().filter1_b1);
            self.spectrometric[n].b2_1.next = signed_cast(self.control.settings.val().filter1_b2);
            self.spectrometric[n].b2_4.next = signed_cast(self.control.settings.val().filter4_b2);
            self.spectrometric[n].shift1.next = self.control.settings.val().shift1;
            self.spectrometric[n].shift4.next = self.control.settings.val().shift4;
            self.results.valid[1].next = self.spectrometric[n].valid.val();
            self.results.records[1].next = self.spectrometric[n].record.val();
            self.results.lost[1].next = self.spectrometric[n].lost.val();
        }

        for n in 0..self.phase.len() {
            self.phase[n].valid.next = self.intake.valid.val();
            self.phase[n].slot.next = self.intake.slot.val();
            self.phase[n].done.next = self.intake.done_for[2].val();
            self.phase[n].window.next = self.intake.window.val();
            for probe in 0..4 {
                self.phase[n].powers[probe].next = self.power[n].powers[probe].val();
            }
            self.results.valid[2].next = self.phase[n].valid_record.val();
            self.results.records[2].next = self.phase[n].record.val();
        }

        for n in 0..self.dual.len() {
            self.dual[n].valid.next = self.intake.valid.val();
            self.dual[n].slot.next = self.intake.slot.val();
            self.dual[n].done.next = self.intake.done_for[3].val();
            self.dual[n].window.next = self.intake.window.val();
            self.results.valid[3].next = self.dual[n].valid_record.val();
            self.results.records[3].next = self.dual[n].record.val();
        }

        self.results.selected.next = self.control.settings.val().channel;
        self.results.request.next = self.control.commands.val().snapshot;
        self.results.requested_path.next = self.control.snapshot_path.val();
        self.control.snapshot_busy.next = self.results.busy.val();
        self.control.snapshot.next = self.results.snapshot.val();
        self.control.snapshot_valid.next = self.results.snapshot_valid.val();
        self.control.events.next.result = self.results.arrived.val();
        self.control.events.next.trip = self.trip.val();
        self.control.events.next.dropped = self.results.dropping.val();
        self.control.events.next.bad_frame = self.intake.bad.val();

        self.trace_valid_late.d.next = self.intake.valid.val();
        self.trace_done_late.d.next = self.intake.done.val();
        self.trace_slot_late.d.next = self.intake.slot.val();
        self.trace_channel_late.d.next = self.intake.window.val().channel;
        self.trace.valid.next = self.trace_valid_late.q.val();
        self.trace.done.next = self.trace_done_late.q.val();
        self.trace.slot.next = self.trace_slot_late.q.val();
        self.trace.channel.next = self.trace_channel_late.q.val();
        self.trace.trip.next = self.trip.val();
        self.trace.commands.next = self.control.commands.val();
        self.trace.wanted_after.next = self.control.settings.val().trace_after;
        self.trace.address.next = self.control.settings.val().trace_address;
        self.control.trace.next = self.trace.status.val();
    }
}

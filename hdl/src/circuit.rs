//! `quadprobe_core`: the wiring of the intake, the chosen paths, the results and the registers.

use quadprobe_registers::Path;

use crate::axi::{RegisterBus, ResultStream, SampleStream};
use crate::control::circuit::Control;
use crate::dual::DualPath;
use crate::formats::FAULT_BITS;
use crate::intake::{self, Intake};
use crate::lag::Lag;
use crate::linear::{LinearPaths, trip_latency};
use crate::parameters::{CoreParameters, Feature};
use crate::phase::PhasePath;
use crate::power::{self, PowerDetector};
use crate::primitives::*;
use crate::results::Results;
use crate::signals::{FaultRecord, InterlockStatus, RecordBits, Surroundings, Window};
use crate::spectrometric::SpectrometricPath;
use crate::trace::Trace;

/// The trace buffer sees each frame when the interlock reports its trip.
const TRACE_DELAY: usize = trip_latency(false) + 1 - intake::LATENCY;
/// What the full interlock adds to that.
const FULL_DELAY: usize = trip_latency(true) - trip_latency(false);

/// The circuit.
// A part that the core may lack is a `Vec` of one block or none.
#[derive(LogicBlock, Default)]
pub struct Core {
    /// The samples.
    pub s_axis: SampleStream,
    /// The results.
    pub m_axis: ResultStream,
    /// The registers.
    pub s_axil: RegisterBus,
    /// High while an enabled event is set in `IRQ_STATUS`.
    pub irq: Signal<Out, Bit>,
    /// One bit a channel: high while its interlock is armed and all is well.
    pub permit: Signal<Out, Channels>,
    /// High while every channel has its permit; a clock after `permit`.
    pub permit_all: Vec<Signal<Out, Bit>>,
    /// Outside faults, which may be asynchronous: a high bit trips every armed channel.
    pub fault: Vec<Signal<In, Bits<FAULT_BITS>>>,
    control: Control,
    intake: Intake,
    linear: Vec<LinearPaths>,
    power: Vec<PowerDetector>,
    powered_done: Vec<Strobe<{ power::LATENCY }>>,
    powered_window: Vec<Delay<Window, { power::LATENCY }>>,
    spectrometric: Vec<SpectrometricPath>,
    phase: Vec<PhasePath>,
    dual: Vec<DualPath>,
    results: Results,
    trace: Trace,
    lag: Lag<TRACE_DELAY>,
    full_lag: Vec<Lag<FULL_DELAY>>,
    permitted: Signal<Local, Channels>,
    withheld: Signal<Local, Channels>,
    all_permitted: Vec<ResetReg<Bit>>,
    trip: Signal<Local, Bit>,
    no_record: Parameter<RecordBits>,
    no_interlock: Parameter<InterlockStatus>,
    no_surroundings: Parameter<Surroundings>,
    no_fault: Parameter<FaultRecord>,
}

impl Core {
    pub fn new(parameters: CoreParameters) -> Self {
        Self::booting(parameters, &[])
    }

    /// A core that makes the `boot` writes after reset, if it is an armed one.
    pub fn booting(parameters: CoreParameters, boot: &[(u32, u32)]) -> Self {
        let common = parameters.offers(Feature::CommonPermit);
        let channels = parameters.channels();
        let spectrometric = parameters.has(Path::Spectrometric);
        let phase = parameters.has(Path::Phase);
        Self {
            permit_all: optional(common, Signal::default),
            all_permitted: optional(common, ResetReg::default),
            fault: optional(parameters.offers(Feature::FaultInputs), Signal::default),
            control: Control::new(parameters, boot),
            intake: Intake::new(parameters),
            linear: optional(parameters.interlocked(), || LinearPaths::new(parameters)),
            full_lag: optional(parameters.offers(Feature::FullInterlock), Lag::default),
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
        self.intake.paired.next = self.control.settings.val().pair;
        self.intake.enable_written.next = self.control.enable_written.val();
        self.intake.average.next = self.control.settings.val().average;
        self.intake.clip_level.next = self.control.settings.val().clip_level;
        self.intake.selected.next = self.control.settings.val().channel;
        self.intake.load.next = self.control.loads[0].val();

        // What stands in for a path that is absent.
        self.permitted.next = 0.into();
        self.trip.next = false;
        self.control.tripped.next = 0.into();
        self.control.interlock.next = self.no_interlock.val();
        self.control.surroundings.next = self.no_surroundings.val();
        self.control.first.next = self.no_fault.val();
        for path in 0..6 {
            self.results.valid[path].next = false;
            self.results.records[path].next = self.no_record.val();
            self.results.lost[path].next = false;
            self.control.dropped[path].next = self.results.dropped[path].val();
        }

        for n in 0..self.linear.len() {
            self.linear[n].loads[0].next = self.control.loads[0].val();
            self.linear[n].loads[1].next = self.control.loads[1].val();
            self.linear[n].target.next = self.intake.target.val();
            for row in 0..8 {
                self.linear[n].offsets[row].next = self.control.offsets[row].val();
            }
            self.linear[n].selected.next = self.control.settings.val().channel;
            self.linear[n].commands.next = self.control.commands.val();
            self.linear[n].limits.next = self.control.limits.val();
            self.linear[n].extra_limits.next = self.control.extra_limits.val();
            self.linear[n].supervision.next = self.control.supervision.val();
            self.linear[n].fault.next = 0.into();
            for port in 0..self.fault.len() {
                self.linear[n].fault.next = self.fault[port].val();
            }
            self.linear[n].timeout.next = self.control.settings.val().timeout;
            self.linear[n].lookup.next = self.intake.lookup.val();
            self.linear[n].early_valid.next = self.intake.early_valid.val();
            self.linear[n].early_slot.next = self.intake.early_slot.val();
            self.linear[n].early_bank.next = self.intake.early_bank.val();
            self.linear[n].early_done.next = self.intake.early_done.val();
            self.linear[n].clipped.next = self.intake.clipped.val();
            self.linear[n].taken[0].next = self.intake.done_for[0].val();
            self.linear[n].window.next = self.intake.window.val();
            self.results.valid[0].next = self.linear[n].valid[0].val();
            self.results.records[0].next = self.linear[n].records[0].val();
            for path in 1..3 {
                self.linear[n].taken[path].next = self.intake.done_for[path + 3].val();
                self.results.valid[path + 3].next = self.linear[n].valid[path].val();
                self.results.records[path + 3].next = self.linear[n].records[path].val();
            }
            self.permitted.next = self.linear[n].permit.val();
            self.trip.next = self.linear[n].trip.val();
            self.control.tripped.next = self.linear[n].tripped.val();
            self.control.interlock.next = self.linear[n].status.val();
            self.control.surroundings.next = self.linear[n].surroundings.val();
            self.control.first.next = self.linear[n].first.val();
        }
        self.permit.next = self.permitted.val();
        self.withheld.next = !self.permitted.val();
        for n in 0..self.permit_all.len() {
            self.all_permitted[n].d.next = !self.withheld.val().any();
            self.permit_all[n].next = self.all_permitted[n].q.val();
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

        self.lag.valid.next = self.intake.valid.val();
        self.lag.done.next = self.intake.done.val();
        self.lag.slot.next = self.intake.slot.val();
        self.lag.channel.next = self.intake.window.val().channel;
        for n in 0..self.full_lag.len() {
            self.full_lag[n].valid.next = self.intake.valid.val();
            self.full_lag[n].done.next = self.intake.done.val();
            self.full_lag[n].slot.next = self.intake.slot.val();
            self.full_lag[n].channel.next = self.intake.window.val().channel;
            self.lag.valid.next = self.full_lag[n].late_valid.val();
            self.lag.done.next = self.full_lag[n].late_done.val();
            self.lag.slot.next = self.full_lag[n].late_slot.val();
            self.lag.channel.next = self.full_lag[n].late_channel.val();
        }
        self.trace.valid.next = self.lag.late_valid.val();
        self.trace.done.next = self.lag.late_done.val();
        self.trace.slot.next = self.lag.late_slot.val();
        self.trace.channel.next = self.lag.late_channel.val();
        self.trace.trip.next = self.trip.val();
        self.trace.commands.next = self.control.commands.val();
        self.trace.wanted_after.next = self.control.settings.val().trace_after;
        self.trace.address.next = self.control.settings.val().trace_address;
        self.control.trace.next = self.trace.status.val();
    }
}

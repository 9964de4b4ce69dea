//! Control: the register file behind the AXI4-Lite port, and the interrupt.

use quadprobe_registers::{command, snapshot};

use super::boot::{BootRom, STEP_BITS};
use super::extra::ExtraRegisters;
use super::mirror::Mirror;
use super::settings::{self, Settings};
use super::{axi_lite, decoder, line, loader, readback};
use crate::axi::RegisterBus;
use crate::formats::{OFFSET_BITS, PATHS, WEIGHT_BITS};
use crate::parameters::{CoreParameters, Feature};
use crate::primitives::*;
use crate::signals::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Control {
    /// The registers' bus. It waits while an armed core makes its built-in writes.
    pub s_axil: RegisterBus,
    /// An enabled event is set.
    pub irq: Signal<Out, Bit>,
    /// The registers that act as soon as they are written.
    pub settings: Signal<Out, Settings>,
    /// The staged limits of every interlock.
    pub limits: Signal<Out, Limits>,
    /// The other staged limits.
    pub extra_limits: Signal<Out, ExtraLimits>,
    /// The fault mask, and the host's watchdog.
    pub supervision: Signal<Out, Supervision>,
    /// The `OFFSET` registers, then `CHECK_OFFSET`.
    pub offsets: [Signal<Out, Bits<OFFSET_BITS>>; 8],
    /// Strobes from the command registers.
    pub commands: Signal<Out, Commands>,
    /// `ENABLE` or `FRAME` takes a written value at the end of this clock.
    pub enable_written: Signal<Out, Bit>,
    /// The copy of `WEIGHT`, and that of `CHECK_WEIGHT`.
    pub loads: [Signal<Out, Load>; 2],
    /// The path of a snapshot; steady until it is taken.
    pub snapshot_path: Signal<Out, Bits<3>>,
    /// A snapshot is being taken.
    pub snapshot_busy: Signal<In, Bit>,
    /// The snapshot.
    pub snapshot: Signal<In, RecordBits>,
    /// It holds a result.
    pub snapshot_valid: Signal<In, Bit>,
    /// Strobes that set `IRQ_STATUS`.
    pub events: Signal<In, Events>,
    /// For each path, the results that were dropped.
    pub dropped: [Signal<In, Bits<32>>; PATHS],
    /// The selected channel's interlock.
    pub interlock: Signal<In, InterlockStatus>,
    /// The channels with a latched fault.
    pub tripped: Signal<In, Channels>,
    /// The time and the fault inputs.
    pub surroundings: Signal<In, Surroundings>,
    /// The first fault across the channels.
    pub first: Signal<In, FaultRecord>,
    /// The trace buffer.
    pub trace: Signal<In, TraceStatus>,
    no_limits: Parameter<ExtraLimits>,
    no_supervision: Parameter<Supervision>,
    no_load: Parameter<Load>,
    rom: Vec<BootRom>,
    step: Vec<ResetReg<Bits<STEP_BITS>>>,
    extra: Vec<ExtraRegisters>,
    extra_data: Signal<Local, Bits<32>>,
    mirror: Mirror,
    port: axi_lite::AxiLite,
    decoder: decoder::Decoder,
    file: settings::SettingsFile,
    loader: loader::Loader,
    readback: readback::Readback,
    bad_frames: Counter,
    raised: Signal<Local, Bits<4>>,
    pending: ResetReg<Bits<4>>,
    interrupt: ResetReg<Bit>,
}

impl Control {
    /// The registers of a core that makes the `boot` writes after reset, if it is an armed one.
    pub fn new(parameters: CoreParameters, boot: &[(u32, u32)]) -> Self {
        let armed = parameters.offers(Feature::Armed);
        let full = parameters.offers(Feature::FullInterlock);
        Self {
            rom: optional(armed, || BootRom::new(boot)),
            step: optional(armed, ResetReg::default),
            extra: optional(full, || ExtraRegisters::new(parameters)),
            mirror: Mirror::new(parameters.channels(), 4),
            decoder: decoder::Decoder::new(parameters),
            file: settings::SettingsFile::new(parameters),
            loader: loader::Loader::new(),
            readback: readback::Readback::new(parameters),
            ..Self::default()
        }
    }
}

impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("control: the registers and the interrupt.");
        RegisterBus::link(&mut self.s_axil, &mut self.port.s_axil);
        for n in 0..self.rom.len() {
            self.rom[n].step.next = self.step[n].q.val();
            if self.rom[n].exists.val() {
                self.port.s_axil.awvalid.next = true;
                self.port.s_axil.awaddr.next = self.rom[n].address.val();
                self.port.s_axil.wvalid.next = true;
                self.port.s_axil.wdata.next = self.rom[n].data.val();
                self.port.s_axil.wstrb.next = 0b1111.into();
                self.port.s_axil.bready.next = true;
                self.port.s_axil.arvalid.next = false;
                self.s_axil.awready.next = false;
                self.s_axil.wready.next = false;
                self.s_axil.bvalid.next = false;
                self.step[n].d.next = self.step[n].q.val() + self.port.s_axil.bvalid.val();
            }
        }
        self.decoder.address.next = self.port.address.val();
        self.decoder.data.next = self.port.data.val();
        self.decoder.writing.next = self.port.writing.val();
        self.port.refused.next = self.decoder.refused.val();
        self.port.oversized.next = self.decoder.oversized.val();
        self.port.busy.next = self.snapshot_busy.val() || self.loader.load.val().active;

        self.file.write.next = self.port.write.val();
        self.file.selected.next = self.decoder.selected.val();
        self.file.element.next = self.port.address.val().get_bits::<2>(2);
        self.file.data.next = self.port.data.val();
        self.settings.next = self.file.settings.val();
        self.limits.next = self.file.limits.val();
        self.commands.next = self.file.commands.val();
        self.enable_written.next = self.file.enable_written.val();
        self.snapshot_path.next = self.port.data.val().get_bits::<3>(snapshot::PATH.shift);

        self.loader.element.next = self.port.address.val().get_bits::<5>(2);
        self.loader.write.next =
            self.port.write.val() && self.decoder.selected.val().get_bit(line::WEIGHT);
        self.loader.weight.next = self.port.data.val().get_bits::<WEIGHT_BITS>(0);
        self.loader.commit.next = self.file.commit_weights.val();
        self.loader.tag.next = self.port.data.val().get_bits::<8>(command::TAG.shift);
        self.loads[0].next = self.loader.load.val();

        self.mirror.commit.next = self.file.commands.val().commit_limits;
        self.mirror.channel.next = self.file.settings.val().channel;
        self.mirror.staged[0].next = bits_word(self.file.limits.val().gamma);
        self.mirror.staged[1].next = self.file.limits.val().reflected;
        self.mirror.staged[2].next = self.file.limits.val().gate;
        self.mirror.staged[3].next = bits_word(self.file.limits.val().frames);
        self.mirror.staged[4].next = 0.into();
        self.mirror.staged[5].next = 0.into();
        self.mirror.addressed.next =
            self.decoder.selected.val().get_bit(line::ACTIVE_LIMIT) && self.interlock.val().limited;
        self.mirror.element.next = bit_cast::<3, 2>(self.port.address.val().get_bits::<2>(2));

        self.extra_data.next = 0.into();
        self.extra_limits.next = self.no_limits.val();
        self.supervision.next = self.no_supervision.val();
        self.loads[1].next = self.no_load.val();
        for row in 0..4 {
            self.offsets[row + 4].next = 0.into();
        }
        for n in 0..self.extra.len() {
            self.extra[n].write.next = self.port.write.val();
            self.extra[n].selected.next = self.decoder.selected.val();
            self.extra[n].element.next = self.port.address.val().get_bits::<5>(2);
            self.extra[n].data.next = self.port.data.val();
            self.extra[n].channel.next = self.file.settings.val().channel;
            self.extra[n].limited.next = self.interlock.val().limited;
            self.extra[n].commit_limits.next = self.file.commands.val().commit_limits;
            self.extra[n].commit_weights.next = self.file.commit_weights.val();
            self.extra[n].surroundings.next = self.surroundings.val();
            self.extra[n].first.next = self.first.val();
            self.extra_data.next = self.extra[n].read_data.val();
            self.extra_limits.next = self.extra[n].limits.val();
            self.supervision.next = self.extra[n].supervision.val();
            self.loads[1].next = self.extra[n].load.val();
            for row in 0..4 {
                self.offsets[row + 4].next = self.extra[n].offsets[row].val();
            }
        }

        self.port.read_data.next =
            self.readback.data.val() | self.mirror.data.val() | self.extra_data.val();

        // An event in the clock that clears its bit is kept.
        self.raised.next = self.events.val().into();
        if self.port.write.val() && self.decoder.selected.val().get_bit(line::IRQ_STATUS) {
            self.pending.d.next =
                self.raised.val() | self.pending.q.val() & !self.port.data.val().get_bits::<4>(0);
        } else {
            self.pending.d.next = self.raised.val() | self.pending.q.val();
        }
        self.interrupt.d.next = (self.pending.q.val() & self.file.settings.val().irq_enable).any();
        self.irq.next = self.interrupt.q.val();
        self.bad_frames.events.next = bit_cast::<2, 1>(self.events.val().bad_frame.into());

        self.readback.element.next = self.port.address.val().get_bits::<3>(2);
        self.readback.selected.next = self.decoder.selected.val();
        self.readback.weight.next = self.loader.staged.val();
        self.readback.settings.next = self.file.settings.val();
        self.readback.limits.next = self.file.limits.val();
        self.readback.events.next = self.pending.q.val();
        self.readback.bad_frames.next = self.bad_frames.count.val();
        self.readback.snapshot.next = self.snapshot.val();
        self.readback.snapshot_valid.next = self.snapshot_valid.val();
        self.readback.interlock.next = self.interlock.val();
        self.readback.tripped.next = self.tripped.val();
        self.readback.trace.next = self.trace.val();
        for n in 0..4 {
            self.offsets[n].next = self.file.offsets[n].val();
            self.readback.offsets[n].next = self.file.offsets[n].val();
        }
        for path in 0..6 {
            self.readback.dropped[path].next = self.dropped[path].val();
        }
    }
}

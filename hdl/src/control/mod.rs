//! Control: the register file behind the AXI4-Lite port, and the interrupt.

pub mod axi_lite;
pub mod decoder;
pub mod line;
pub mod loader;
pub mod readback;
pub mod settings;

use quadprobe_registers::{command, snapshot};

use crate::CoreParameters;
use crate::axi::RegisterBus;
use crate::formats::{OFFSET_BITS, WEIGHT_BITS};
use crate::primitives::*;
use crate::signals::{Commands, InterlockStatus, Limits, Load, RecordBits, TraceStatus};
use settings::Settings;

/// What can raise the interrupt, laid out as `IRQ_STATUS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Events {
    pub result: Bit,
    pub trip: Bit,
    pub dropped: Bit,
    pub bad_frame: Bit,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Control {
    pub s_axil: RegisterBus,
    pub irq: Signal<Out, Bit>,
    pub settings: Signal<Out, Settings>,
    pub limits: Signal<Out, Limits>,
    pub offsets: [Signal<Out, Bits<OFFSET_BITS>>; 4],
    pub commands: Signal<Out, Commands>,
    pub enable_written: Signal<Out, Bit>,
    pub load: Signal<Out, Load>,
    pub snapshot_path: Signal<Out, Bits<2>>,
    pub snapshot_busy: Signal<In, Bit>,
    pub snapshot: Signal<In, RecordBits>,
    pub snapshot_valid: Signal<In, Bit>,
    pub events: Signal<In, Events>,
    pub dropped: [Signal<In, Bits<32>>; 4],
    pub interlock: Signal<In, InterlockStatus>,
    pub tripped: Signal<In, Channels>,
    pub trace: Signal<In, TraceStatus>,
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
    pub fn new(parameters: CoreParameters) -> Self {
        Self {
            decoder: decoder::Decoder::new(parameters.channels()),
            file: settings::SettingsFile::new(parameters.channels()),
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
        self.decoder.address.next = self.port.address.val();
        self.decoder.data.next = self.port.data.val();
        self.decoder.writing.next = self.port.writing.val();
        self.port.refused.next = self.decoder.refused.val();
        self.port.read_data.next = self.readback.data.val();
        self.port.busy.next = self.snapshot_busy.val() || self.loader.load.val().active;

        self.file.write.next = self.port.write.val();
        self.file.selected.next = self.decoder.selected.val();
        self.file.element.next = self.port.address.val().get_bits::<2>(2);
        self.file.data.next = self.port.data.val();
        self.settings.next = self.file.settings.val();
        self.limits.next = self.file.limits.val();
        self.commands.next = self.file.commands.val();
        self.enable_written.next = self.file.enable_written.val();
        self.snapshot_path.next = self.port.data.val().get_bits::<2>(snapshot::PATH.shift);

        self.loader.element.next = self.port.address.val().get_bits::<5>(2);
        self.loader.write.next =
            self.port.write.val() && self.decoder.selected.val().get_bit(line::WEIGHT);
        self.loader.weight.next = self.port.data.val().get_bits::<WEIGHT_BITS>(0);
        self.loader.commit.next = self.file.commit_weights.val();
        self.loader.tag.next = self.port.data.val().get_bits::<8>(command::TAG.shift);
        self.load.next = self.loader.load.val();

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
            self.readback.dropped[n].next = self.dropped[n].val();
        }
    }
}

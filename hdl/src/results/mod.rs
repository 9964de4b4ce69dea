//! Results: a queue for each path that the core has, and the sender that empties them.

pub mod queue;
pub mod sender;

use crate::axi::ResultStream;
use crate::formats::PATHS;
use crate::parameters::CoreParameters;
use crate::primitives::*;
use crate::signals::RecordBits;

/// The circuit. Its arrays go by path number.
#[derive(LogicBlock, Default)]
pub struct Results {
    /// The results.
    pub m_axis: ResultStream,
    /// The path with this number has a new result.
    pub valid: [Signal<In, Bit>; PATHS],
    /// That result.
    pub records: [Signal<In, RecordBits>; PATHS],
    /// The path with this number lost a result itself.
    pub lost: [Signal<In, Bit>; PATHS],
    /// The channel that a snapshot is of.
    pub selected: Signal<In, Channel>,
    /// High for one clock: takes a snapshot of the latest result of the requested path.
    pub request: Signal<In, Bit>,
    /// The path that a snapshot is of. Steady while `busy`.
    pub requested_path: Signal<In, Bits<3>>,
    /// A snapshot is under way.
    pub busy: Signal<Out, Bit>,
    /// The last snapshot.
    pub snapshot: Signal<Out, RecordBits>,
    /// `snapshot` holds a result.
    pub snapshot_valid: Signal<Out, Bit>,
    /// The results that the path with this number has dropped since reset.
    pub dropped: [Signal<Out, Bits<32>>; PATHS],
    /// A result can be read.
    pub arrived: Signal<Out, Bit>,
    /// A result was dropped.
    pub dropping: Signal<Out, Bit>,
    queues: Vec<queue::ResultQueue>,
    /// The path of each queue.
    numbers: Vec<Parameter<Bits<3>>>,
    sender: sender::Sender,
    arrival: ResetReg<Bit>,
}

impl Results {
    pub fn new(parameters: CoreParameters) -> Self {
        let queue = |_| queue::ResultQueue::new(parameters.channels());
        Self {
            queues: parameters.paths().map(queue).collect(),
            sender: sender::Sender::new(parameters.paths().last().map_or(0, |path| path as usize)),
            numbers: parameters.paths().map(|p| (p as usize).into()).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Results {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("results: queues the results of all paths and sends them.");
        ResultStream::link(&mut self.m_axis, &mut self.sender.m_axis);
        self.arrival.d.next = false;
        self.dropping.next = false;
        self.sender.read.next = self.queues[0].read.val();
        self.sender.exists.next = false;
        for path in 0..6 {
            self.dropped[path].next = 0.into();
            self.sender.waiting[path].next = false;
            for n in 0..self.queues.len() {
                if self.numbers[n].val().index() == path {
                    self.queues[n].write.next = self.valid[path].val();
                    self.queues[n].record.next = self.records[path].val();
                    self.queues[n].lost.next = self.lost[path].val();
                    self.queues[n].selected.next = self.selected.val();
                    self.queues[n].take.next = self.sender.take.val().get_bit(path);
                    self.dropped[path].next = self.queues[n].dropped.val();
                    self.sender.waiting[path].next = self.queues[n].waiting.val();
                    if self.valid[path].val() {
                        self.arrival.d.next = true;
                    }
                    if self.queues[n].dropping.val() {
                        self.dropping.next = true;
                    }
                    if self.sender.source.val().index() == path {
                        self.sender.read.next = self.queues[n].read.val();
                        self.sender.exists.next = self.queues[n].exists.val();
                    }
                }
            }
        }
        self.sender.request.next = self.request.val();
        self.sender.requested_path.next = self.requested_path.val();
        self.busy.next = self.sender.busy.val();
        self.snapshot.next = self.sender.snapshot.val();
        self.snapshot_valid.next = self.sender.snapshot_valid.val();
        self.arrived.next = self.arrival.q.val();
    }
}

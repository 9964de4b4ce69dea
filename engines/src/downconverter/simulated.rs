//! `quadprobe_downconverter` in Verilator.

use std::borrow::BorrowMut;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use quadprobe_hdl::Iq;
use quadprobe_hdl::downconverter::circuit::LATENCY;
use quadprobe_hdl::downconverter::{MODULE, Taps, verilog};
use quadprobe_tools::verilator::{Design, Instance, Port, Simulator};
use quadprobe_tools::{Error, Result};

use crate::rtl_core::OKAY;

/// Several times the longest register access.
const BUS_LIMIT_CLOCKS: u64 = 100;

/// The block's ports, with a bus master on them.
pub struct Simulated<D = Instance> {
    dut: D,
}

impl Simulated {
    /// The generated Verilog, running with `taps`. The first use builds its simulator.
    pub fn start(taps: &Taps) -> Result<Self> {
        static BUILT: OnceLock<Result<Simulator>> = OnceLock::new();
        let build = || {
            let files = verilog(None).into_iter().map(|file| (file.name, file.text));
            let files: BTreeMap<_, _> = files.collect();
            Design::new(MODULE).files(files).build()
        };
        let mut block = Self::new(BUILT.get_or_init(build).clone()?.instance());
        block.reset()?;
        block.load(taps)?;
        Ok(block)
    }
}

impl<D: BorrowMut<Instance>> Simulated<D> {
    /// Takes hold of an instance as it is.
    pub fn new(dut: D) -> Self {
        Self { dut }
    }

    /// One clock of reset, and the clock after which the block takes samples.
    pub fn reset(&mut self) -> Result<()> {
        let idle = ["s_axis_tvalid", "s_axil_awvalid", "s_axil_arvalid"];
        self.set(&idle.map(|name| (name, 0)))?;
        for reset in [1, 0] {
            self.set(&[("rst", reset)])?;
            self.dut.borrow_mut().tick();
        }
        Ok(())
    }

    /// Stops the block, loads `taps` and starts it.
    pub fn load(&mut self, taps: &Taps) -> Result<()> {
        for (address, word) in taps.writes() {
            if !self.write(address, word)? {
                let cause = format_args!("{MODULE} refused {word:#x} at {address:#05x}");
                return Err(Error::check(cause));
            }
        }
        Ok(())
    }

    /// Tells whether the write was accepted.
    pub fn write(&mut self, address: u32, word: u32) -> Result<bool> {
        self.set(&[
            ("s_axil_awaddr", address.into()),
            ("s_axil_wdata", word.into()),
            ("s_axil_wstrb", 0xf),
        ])?;
        self.handshake(&["s_axil_awvalid", "s_axil_wvalid"], "s_axil_awready", [])?;
        let [response] = self.handshake(&["s_axil_bready"], "s_axil_bvalid", ["s_axil_bresp"])?;
        Ok(response == OKAY)
    }

    /// `None` if the read was refused.
    pub fn read(&mut self, address: u32) -> Result<Option<u32>> {
        self.set(&[("s_axil_araddr", address.into())])?;
        self.handshake(&["s_axil_arvalid"], "s_axil_arready", [])?;
        let answer = ["s_axil_rresp", "s_axil_rdata"];
        let [response, word] = self.handshake(&["s_axil_rready"], "s_axil_rvalid", answer)?;
        Ok((response == OKAY).then_some(word as u32))
    }

    /// Gives the block a row a clock, and adds the frames that they complete to `frames`.
    pub fn push(&mut self, rows: &[[i16; 2]], frames: &mut Vec<[Iq; 2]>) -> Result<()> {
        self.set(&[("m_axis_tready", 1)])?;
        let inputs = self.ports(["s_axis_tvalid", "s_axis_tdata"])?;
        let outputs = self.ports(["s_axis_tready", "m_axis_tvalid", "m_axis_tdata"])?;
        let beat = |&[first, second]: &[i16; 2]| [1, Iq::new(first, second).to_word().into()];
        let stimulus: Vec<u64> = (rows.iter().flat_map(beat))
            .chain([0; 2 * LATENCY])
            .collect();
        let dut = self.dut.borrow_mut();
        let response = dut.stream(&inputs, &stimulus, &outputs);
        dut.check()?;
        let clocks = response.as_chunks::<3>().0;
        let sent = clocks.iter().filter(|[_, valid, _]| *valid == 1);
        let samples: Vec<_> = sent.map(|[.., word]| Iq::from_word(*word as u32)).collect();
        match samples.as_chunks() {
            (whole, []) if clocks.iter().all(|[ready, ..]| *ready == 1) => frames.extend(whole),
            _ => return Err(Error::check(format_args!("{MODULE} did not keep up"))),
        }
        Ok(())
    }

    /// Holds `ours` high until the edge at which `theirs` is too, and gives `payload` at that edge.
    fn handshake<const N: usize>(
        &mut self,
        ours: &[&str],
        theirs: &str,
        payload: [&str; N],
    ) -> Result<[u64; N]> {
        let level = |level| ours.iter().map(|&name| (name, level)).collect::<Vec<_>>();
        let ([awaited], payload) = (self.ports([theirs])?, self.ports(payload)?);
        self.set(&level(1))?;
        let dut = self.dut.borrow_mut();
        if !dut.run_until(awaited, 1, BUS_LIMIT_CLOCKS) {
            return Err(Error::check(format_args!("{MODULE} left {theirs} low")));
        }
        let values = payload.map(|port| dut.get(port));
        dut.tick();
        self.set(&level(0))?;
        Ok(values)
    }

    fn ports<const N: usize>(&self, names: [&str; N]) -> Result<[Port; N]> {
        self.dut.borrow().simulator().ports(names)
    }

    fn set(&mut self, values: &[(&str, u64)]) -> Result<()> {
        for &(name, value) in values {
            let [port] = self.ports([name])?;
            self.dut.borrow_mut().set(port, value);
        }
        Ok(())
    }
}

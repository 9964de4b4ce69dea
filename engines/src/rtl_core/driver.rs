//! The core's ports, clock by clock: a stream source, a stream sink and an AXI4-Lite master, which
//! check the handshakes as they go.

use std::borrow::BorrowMut;
use std::collections::VecDeque;

use quadprobe_hdl::Beat;
use quadprobe_registers::Record;
use quadprobe_tools::verilator::{Instance, Port};

use super::failure::{Checked, Failure};
use super::pins::Pins;

/// No register access takes a tenth of this.
const BUS_LIMIT_CLOCKS: u64 = 2000;
pub const OKAY: u64 = 0;
pub const SLVERR: u64 = 2;

/// The timing of one register access, as clocks to wait.
#[derive(Clone, Copy, Debug, Default)]
pub struct Waits {
    pub address: u64,
    pub data: u64,
    /// From the response's `valid` to `ready`.
    pub response: u64,
}

pub struct Driver<D> {
    dut: D,
    pub pins: Pins,
    /// One entry a clock, which goes out during register accesses too.
    pub samples: VecDeque<Option<Beat>>,
    /// `m_axis_tready`, one entry a clock; it keeps its last value when these run out.
    pub readiness: VecDeque<bool>,
    pub results: VecDeque<Record>,
    /// The result on offer that has not been taken.
    offered: Option<Record>,
    /// Drives the sample's wires while `s_axis_tvalid` is low.
    noise: u64,
}

impl<D: BorrowMut<Instance>> Driver<D> {
    /// Resets the core.
    pub fn new(dut: D) -> Checked<Self> {
        let pins = Pins::of(dut.borrow().simulator())?;
        let mut driver = Self {
            dut,
            pins,
            samples: VecDeque::new(),
            readiness: VecDeque::new(),
            results: VecDeque::new(),
            offered: None,
            noise: 1,
        };
        driver.set(pins.m_axis_tready, 1);
        if let Ok(fault) = driver.dut().simulator().port("fault") {
            driver.set(fault, 0);
        }
        driver.reset()?;
        Ok(driver)
    }

    pub fn dut(&mut self) -> &mut Instance {
        self.dut.borrow_mut()
    }

    pub fn cycle(&self) -> u64 {
        self.dut.borrow().cycle()
    }

    pub fn get(&mut self, port: Port) -> u64 {
        self.dut().get(port)
    }

    pub fn set(&mut self, port: Port, value: u64) {
        self.dut().set(port, value);
    }

    /// Fails unless the port has the value.
    pub fn expect(&mut self, name: &str, port: Port, expected: u64) -> Checked {
        Failure::unless_equal(self.cycle(), name, expected, self.get(port))
    }

    /// One clock of reset, which abandons whatever is under way.
    pub fn reset(&mut self) -> Checked {
        let pins = self.pins;
        self.set(pins.rst, 1);
        self.dut().tick();
        for port in [
            pins.rst,
            pins.s_axis_tvalid,
            pins.awvalid,
            pins.wvalid,
            pins.arvalid,
        ] {
            self.set(port, 0);
        }
        (self.offered, self.samples, self.results) = Default::default();
        self.expect("m_axis_tvalid after reset", pins.m_axis_tvalid, 0)?;
        self.expect("s_axil_bvalid after reset", pins.bvalid, 0)?;
        self.expect("s_axil_rvalid after reset", pins.rvalid, 0)?;
        self.expect("permit after reset", pins.permit, 0)?;
        self.expect("irq after reset", pins.irq, 0)?;
        // The sample stream is ready from the second clock.
        self.tick()
    }

    pub fn tick(&mut self) -> Checked {
        let pins = self.pins;
        self.noise = self
            .noise
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        let beat = self.samples.pop_front().flatten();
        let idle = [0, self.noise >> 32, self.noise >> 31, self.noise >> 24];
        for (port, value) in pins
            .sample_inputs()
            .into_iter()
            .zip(beat.map_or(idle, Pins::sample_row))
        {
            self.set(port, value);
        }
        if let Some(ready) = self.readiness.pop_front() {
            self.set(pins.m_axis_tready, ready.into());
        }
        if beat.is_some() {
            self.expect("s_axis_tready", pins.s_axis_tready, 1)?;
        }
        self.watch_results()?;
        self.dut().tick();
        Ok(())
    }

    pub fn run(&mut self, clocks: usize) -> Checked {
        (0..clocks).try_for_each(|_| self.tick())
    }

    /// Call once before each edge.
    pub fn watch_results(&mut self) -> Checked {
        let pins = self.pins;
        if self.get(pins.m_axis_tvalid) == 0 {
            return Failure::unless_equal(self.cycle(), "the result on offer", self.offered, None);
        }
        let words = self.dut().get_words(pins.m_axis_tdata);
        let record = Record::from_words(std::array::from_fn(|n| words[n]));
        if let Some(offered) = self.offered.take() {
            Failure::unless_equal(self.cycle(), "the result on offer", offered, record)?;
        }
        self.expect("m_axis_tlast", pins.m_axis_tlast, 1)?;
        self.expect("m_axis_tid", pins.m_axis_tid, record.channel() as u64)?;
        match self.get(pins.m_axis_tready) {
            0 => self.offered = Some(record),
            _ => self.results.push_back(record),
        }
        Ok(())
    }

    /// Returns the response.
    pub fn write(&mut self, address: u32, value: u32, strobes: u64, waits: Waits) -> Checked<u64> {
        let pins = self.pins;
        self.request(
            &mut [
                Request::new(
                    "s_axil_awready",
                    [pins.awvalid, pins.awready],
                    &[(pins.awaddr, address.into())],
                    waits.address,
                ),
                Request::new(
                    "s_axil_wready",
                    [pins.wvalid, pins.wready],
                    &[(pins.wdata, value.into()), (pins.wstrb, strobes)],
                    waits.data,
                ),
            ],
            ("s_axil_bvalid", pins.bvalid),
        )?;
        let [response] = self.response(
            "s_axil_bvalid",
            [pins.bvalid, pins.bready],
            [pins.bresp],
            waits.response,
        )?;
        Ok(response)
    }

    /// Returns the data and the response.
    pub fn read(&mut self, address: u32, waits: Waits) -> Checked<(u32, u64)> {
        let pins = self.pins;
        let payload = [(pins.araddr, address.into())];
        let request = Request::new(
            "s_axil_arready",
            [pins.arvalid, pins.arready],
            &payload,
            waits.address,
        );
        self.request(&mut [request], ("s_axil_rvalid", pins.rvalid))?;
        let handshake = [pins.rvalid, pins.rready];
        let [data, response] = self.response(
            "s_axil_rvalid",
            handshake,
            [pins.rdata, pins.rresp],
            waits.response,
        )?;
        Ok((data as u32, response))
    }

    /// Runs until each request has been taken. The response must not come before that.
    fn request(
        &mut self,
        requests: &mut [Request],
        (answer_name, answer): (&str, Port),
    ) -> Checked {
        for clock in 0..=BUS_LIMIT_CLOCKS {
            for request in requests.iter() {
                let is_offered = !request.taken && clock >= request.wait;
                self.set(request.valid, is_offered.into());
                // Outside its handshake the payload is wrong in every bit.
                for &(port, value) in request.payload {
                    self.set(port, if is_offered { value } else { !value });
                }
            }
            if requests.iter().all(|request| request.taken) {
                return Ok(());
            }
            self.expect(answer_name, answer, 0)?;
            for request in requests.iter_mut() {
                request.taken |= self.get(request.valid) & self.get(request.ready) == 1;
            }
            self.tick()?;
        }
        let waiting = requests.iter().find(|request| !request.taken);
        Err(self.silence(waiting.map_or(answer_name, |request| request.name)))
    }

    /// Takes a response, which must hold still for `wait` clocks first.
    fn response<const N: usize>(
        &mut self,
        name: &str,
        [valid, ready]: [Port; 2],
        payload: [Port; N],
        wait: u64,
    ) -> Checked<[u64; N]> {
        self.set(ready, (wait == 0).into());
        let deadline = self.cycle() + BUS_LIMIT_CLOCKS;
        while self.get(valid) == 0 {
            if self.cycle() == deadline {
                return Err(self.silence(name));
            }
            self.tick()?;
        }
        let values = payload.map(|port| self.get(port));
        for _ in 0..wait {
            self.tick()?;
            self.expect(name, valid, 1)?;
            let held = payload.map(|port| self.get(port));
            Failure::unless_equal(
                self.cycle(),
                format_args!("the response under {name}"),
                values,
                held,
            )?;
        }
        self.set(ready, 1);
        self.tick()?;
        self.set(ready, 0);
        self.expect(name, valid, 0).map(|()| values)
    }

    fn silence(&self, name: &str) -> Box<Failure> {
        Failure::new(
            self.cycle(),
            name,
            format_args!("1 within {BUS_LIMIT_CLOCKS} clocks"),
            0,
        )
    }
}

/// An address or data channel of the master.
struct Request<'a> {
    name: &'a str,
    valid: Port,
    ready: Port,
    payload: &'a [(Port, u64)],
    wait: u64,
    taken: bool,
}

impl<'a> Request<'a> {
    fn new(
        name: &'a str,
        [valid, ready]: [Port; 2],
        payload: &'a [(Port, u64)],
        wait: u64,
    ) -> Self {
        Self {
            name,
            valid,
            ready,
            payload,
            wait,
            taken: false,
        }
    }
}

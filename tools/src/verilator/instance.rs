//! One running copy of a design.

use std::ffi::{CStr, CString};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::library::{Handle, Run, Simulator, Slot};
use super::ports::Port;
use crate::error::{Error, Result};

/// One running copy of a design.
///
/// A design that stops itself, by `$finish`, a failed assertion or a loop that does not settle,
/// ignores further clocks; [`check`](Self::check) tells why.
pub struct Instance {
    simulator: Simulator,
    handle: Handle,
    slots: Box<[Slot]>,
    cycle: Arc<AtomicU64>,
    /// An input has changed since the design was last evaluated.
    stale: bool,
    /// The design has been evaluated with the clock low since the last edge.
    clock_low: bool,
}

// SAFETY: the C++ object belongs to this value alone, and the shim ties it to no thread.
unsafe impl Send for Instance {}

impl Simulator {
    /// Powers up an instance with every input, and every register without an initial value, at zero.
    pub fn instance(&self) -> Instance {
        Instance::new(self, 0)
    }

    /// Powers up an instance whose registers and memories without an initial value hold random
    /// bits, which shows up a missing reset.
    pub fn scrambled_instance(&self, seed: u64) -> Instance {
        Instance::new(self, (seed % i32::MAX as u64) as i32 + 1)
    }
}

impl Instance {
    fn new(simulator: &Simulator, seed: i32) -> Self {
        // SAFETY: the shim lists one slot for each line of the port table.
        let (handle, slots) = unsafe {
            let handle = (simulator.shim.new)(seed);
            let first = (simulator.shim.ports)(handle);
            (
                handle,
                (0..simulator.ports.len()).map(|n| *first.add(n)).collect(),
            )
        };
        Self {
            simulator: simulator.clone(),
            handle,
            slots,
            cycle: Arc::default(),
            stale: false,
            clock_low: true,
        }
    }

    /// The simulator that this is an instance of.
    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

    /// Rising edges so far. The waveform shows the inputs of edge `n`, counted from 0, at `10 n` ns.
    pub fn cycle(&self) -> u64 {
        self.cycle.load(Relaxed)
    }

    /// Keeps the count of [`cycle`](Self::cycle) in `counter`, where another thread can watch it.
    pub fn count_cycles_in(&mut self, counter: Arc<AtomicU64>) {
        counter.store(self.cycle(), Relaxed);
        self.cycle = counter;
    }

    /// Drives an input of at most 64 bits with the low bits of `value`.
    #[inline]
    pub fn set(&mut self, port: Port, value: u64) {
        let (Slot { data, bytes, .. }, value) = (self.slots[port.index], value & port.mask());
        // SAFETY: `data` points to `bytes` bytes that live as long as the instance.
        unsafe {
            match bytes {
                1 => *data.cast() = value as u8,
                2 => *data.cast() = value as u16,
                4 => *data.cast() = value as u32,
                _ => data.cast::<u64>().write_unaligned(value),
            }
        }
        self.stale = true;
    }

    /// Reads a port of at most 64 bits, as the present inputs leave it.
    #[inline]
    pub fn get(&mut self, port: Port) -> u64 {
        self.settle();
        let Slot { data, bytes, .. } = self.slots[port.index];
        // SAFETY: `data` points to `bytes` bytes that live as long as the instance.
        let value = unsafe {
            match bytes {
                1 => (*data.cast::<u8>()).into(),
                2 => (*data.cast::<u16>()).into(),
                4 => (*data.cast::<u32>()).into(),
                _ => data.cast::<u64>().read_unaligned(),
            }
        };
        value & port.mask()
    }

    /// Reads a port of at most 64 bits as two's complement.
    pub fn get_signed(&mut self, port: Port) -> i64 {
        let spare = 64 - port.width;
        (self.get(port) << spare) as i64 >> spare
    }

    /// Drives an input of any width, lowest word first. Missing words are zero.
    pub fn set_words(&mut self, port: Port, words: &[u32]) {
        let word = |n: usize| words.get(n).copied().unwrap_or(0);
        if port.width <= 64 {
            return self.set(port, u64::from(word(1)) << 32 | u64::from(word(0)));
        }
        for (n, target) in self.wide(port).iter_mut().enumerate() {
            *target = word(n) & u32::MAX >> (32 * (n + 1)).saturating_sub(port.width);
        }
        self.stale = true;
    }

    /// Reads a port of any width, lowest word first.
    pub fn get_words(&mut self, port: Port) -> Vec<u32> {
        if port.width <= 64 {
            let value = self.get(port);
            return (0..port.width.div_ceil(32))
                .map(|n| (value >> (32 * n)) as u32)
                .collect();
        }
        self.settle();
        self.wide(port).to_vec()
    }

    fn wide(&mut self, port: Port) -> &mut [u32] {
        let Slot { data, bytes, .. } = self.slots[port.index];
        // SAFETY: Verilator keeps a port of over 64 bits as an array of 32-bit words.
        unsafe { std::slice::from_raw_parts_mut(data.cast(), bytes as usize / 4) }
    }

    #[inline]
    fn settle(&mut self) {
        if self.stale {
            // SAFETY: the handle is live.
            unsafe { (self.simulator.shim.settle)(self.handle) };
            (self.stale, self.clock_low) = (false, true);
        }
    }

    /// One rising edge of the clock.
    #[inline]
    pub fn tick(&mut self) {
        // SAFETY: the handle is live.
        unsafe { (self.simulator.shim.tick)(self.handle, self.clock_low && !self.stale) };
        (self.stale, self.clock_low) = (false, false);
        self.cycle.store(self.cycle() + 1, Relaxed);
    }

    /// Runs `clocks` clocks with the inputs held.
    pub fn run(&mut self, clocks: u64) {
        self.bulk(clocks, &[], &[], &[], None);
    }

    /// Runs, with the inputs held, until `port` has `value`, but for at most `limit` clocks.
    /// Tells whether it has that value.
    pub fn run_until(&mut self, port: Port, value: u64, limit: u64) -> bool {
        if self.get(port) != value {
            self.bulk(limit, &[], &[], &[], Some((port, value)));
        }
        self.get(port) == value
    }

    /// Runs one clock for each row of `stimulus`, which has a value for each of `inputs`. Returns
    /// a row of `outputs` as they stand after each edge.
    pub fn stream(&mut self, inputs: &[Port], stimulus: &[u64], outputs: &[Port]) -> Vec<u64> {
        let clocks = (stimulus.len() / inputs.len()) as u64;
        self.bulk(clocks, inputs, stimulus, outputs, None).1
    }

    /// Runs one clock for each row of `stimulus`, but stops after an edge that leaves `port` with
    /// `value`. Returns the number of rows used.
    pub fn feed_until(
        &mut self,
        inputs: &[Port],
        stimulus: &[u64],
        port: Port,
        value: u64,
    ) -> usize {
        let clocks = (stimulus.len() / inputs.len()) as u64;
        self.bulk(clocks, inputs, stimulus, &[], Some((port, value)))
            .0
    }

    fn bulk(
        &mut self,
        clocks: u64,
        inputs: &[Port],
        stimulus: &[u64],
        outputs: &[Port],
        stop: Option<(Port, u64)>,
    ) -> (usize, Vec<u64>) {
        let slot = |port: &Port| Slot {
            mask: port.mask(),
            ..self.slots[port.index]
        };
        let (inputs, outputs): (Vec<_>, Vec<_>) = (
            inputs.iter().map(slot).collect(),
            outputs.iter().map(slot).collect(),
        );
        let mut response = vec![0; clocks as usize * outputs.len()];
        let run = Run {
            clocks,
            inputs: inputs.as_ptr(),
            input_count: inputs.len() as u64,
            stimulus: stimulus.as_ptr(),
            outputs: outputs.as_ptr(),
            output_count: outputs.len() as u64,
            response: response.as_mut_ptr(),
            stop: stop.map_or(Slot::NONE, |(port, _)| slot(&port)),
            stop_value: stop.map_or(0, |(_, value)| value),
        };
        // SAFETY: the stimulus and the response each have a row for every clock.
        let done = unsafe { (self.simulator.shim.run)(self.handle, &run) };
        if done > 0 {
            (self.stale, self.clock_low) = (false, false);
        }
        self.cycle.store(self.cycle() + done, Relaxed);
        (done as usize, response)
    }

    /// Overwrites the start of an array that [`Design::memory`](super::Design::memory) opened.
    /// Each element takes 1, 2, 4 or 8 bytes of `image`, lowest first, as its width needs.
    pub fn load_memory(&mut self, variable: &str, image: &[u8]) -> Result<()> {
        let name = CString::new(variable).map_err(Error::input)?;
        let mut bytes = 0;
        // SAFETY: the handle is live.
        let data = unsafe { (self.simulator.shim.memory)(self.handle, name.as_ptr(), &mut bytes) };
        if data.is_null() || image.len() as u64 > bytes {
            let (top, size) = (&self.simulator.top, image.len());
            return Err(Error::input(format_args!(
                "{top} has no memory {variable} that holds {size} bytes"
            )));
        }
        // SAFETY: the array has `bytes` bytes.
        unsafe { data.cast::<u8>().copy_from(image.as_ptr(), image.len()) };
        self.stale = true;
        Ok(())
    }

    /// Writes every signal to a VCD file, from the cycle `from` until the instance is dropped.
    pub fn record(&mut self, path: &Path, from: u64) -> Result<()> {
        let name = c_path(path)?;
        // SAFETY: the handle is live.
        let open = unsafe { (self.simulator.shim.record)(self.handle, name.as_ptr(), from) };
        open.then_some(())
            .ok_or_else(|| Error::file(path, "the waveform cannot be written"))
    }

    /// Writes the coverage counts so far, in Verilator's format.
    pub fn write_coverage(&mut self, path: &Path) -> Result<()> {
        // SAFETY: the handle is live.
        unsafe { (self.simulator.shim.write_coverage)(self.handle, c_path(path)?.as_ptr()) };
        self.check()
    }

    /// Fails if the design has stopped itself.
    pub fn check(&self) -> Result<()> {
        // SAFETY: the shim returns a string that lives as long as the instance.
        let fault = unsafe { CStr::from_ptr((self.simulator.shim.fault)(self.handle)) };
        if fault.is_empty() {
            return Ok(());
        }
        let (top, fault) = (&self.simulator.top, fault.to_string_lossy());
        Err(Error::check(format_args!(
            "the simulation of {top} stopped: {fault}"
        )))
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.simulator.shim.delete)(self.handle) }
    }
}

fn c_path(path: &Path) -> Result<CString> {
    CString::new(path.as_os_str().as_encoded_bytes()).map_err(|cause| Error::file(path, cause))
}

//! `MEASure`, `READ`, `FETCh`, `CONFigure`, `INITiate` and `DIAGnostic`: waiting for a reading.

use quadprobe_registers::Bus;

use super::device::Action::{Do, Set, Try};
use super::device::{Commands, Device, NO_SETUP, PowerUnit};
use super::items::{COHERENCE, DBFS, DETAILS, Item, Power, RESIDUAL, UNCERTAINTY, WORST};
use super::reply::NOT_A_NUMBER;
use crate::driver::Driver;
use crate::reading::Reading;
use crate::scpi::Result;
use crate::settings::Settings;

const WATTS: Option<PowerUnit> = Some(PowerUnit::Watts);

/// Each function, with its number, its header, its name in the reply to `CONFigure?` and its values;
/// and from them the four tables of commands.
macro_rules! functions {
    ($($number:literal $leaf:literal $name:literal $items:expr;)*) => {
        const FUNCTIONS: &[(&str, &[Item])] = &[$(($name, $items)),*];

        impl<B: Bus + 'static> Device<B> {
            pub(super) const MEASURE: Commands<B> =
                &[$((concat!("MEASure:", $leaf, "?"), Try(|device| device.measure($number)))),*];
            pub(super) const READ: Commands<B> =
                &[$((concat!("READ:", $leaf, "?"), Try(|device| device.measure($number)))),*];
            pub(super) const FETCH: Commands<B> =
                &[$((concat!("FETCh:", $leaf, "?"), Try(|device| device.fetch($number)))),*];
            pub(super) const CONFIGURE: Commands<B> =
                &[$((concat!("CONFigure:", $leaf), Do(|device| device.format.function = $number))),*];
        }
    };
}

functions! {
    0 "GAMMa" "GAMM" &[Item::Gamma(0), Item::Gamma(1)];
    1 "MAGNitude" "MAGN" &[Item::Magnitude];
    2 "PHASe" "PHAS" &[Item::Phase];
    3 "VSWR" "VSWR" &[Item::Vswr];
    4 "RLOSs" "RLOS" &[Item::ReturnLoss];
    5 "POWer:[INCident]" "POW" &[Item::Power(Power::Incident, None)];
    6 "POWer:REFLected" "POW:REFL" &[Item::Power(Power::Reflected, None)];
    7 "FLAGs" "FLAG" &[Item::Flags];
    8 "ALL" "ALL" &[
        Item::Gamma(0), Item::Gamma(1), Item::Magnitude, Item::Phase, Item::Vswr, Item::ReturnLoss,
        Item::Power(Power::Incident, DBFS), Item::Flags, Item::Frames,
    ];
    9 "POWer:PEAK" "POW:PEAK" &[Item::Power(Power::Peak, None)];
    10 "POWer:REFLected:PEAK" "POW:REFL:PEAK" &[Item::Power(Power::PeakReflected, None)];
    11 "WATTs" "WATT" &[
        Item::Power(Power::Incident, WATTS), Item::Power(Power::Reflected, WATTS),
        Item::Power(Power::Peak, WATTS),
    ];
    12 "IMPedance" "IMP" &[Item::Impedance(0), Item::Impedance(1)];
    13 "UNCertainty" "UNC" &[UNCERTAINTY];
    14 "COHerence" "COH" &[COHERENCE];
    15 "WORSt" "WORS" &[WORST];
    16 "RESidual" "RES" &[RESIDUAL];
    17 "DETails" "DET" DETAILS;
}

impl<B: Bus + 'static> Device<B> {
    /// The instrument measures all the time, so to initiate is to wait for a new reading.
    #[rustfmt::skip]
    pub(super) const TRIGGER: Commands<B> = &[
        ("READ?", Try(|device| device.measure(device.format.function))),
        ("FETCh?", Try(|device| device.fetch(device.format.function))),
        ("CONFigure?", Do(Self::configuration)),
        ("INITiate:[IMMediate]", Try(|device| device.new_reading().map(drop))),
        ("ABORt", Do(|_| {})),
    ];

    #[rustfmt::skip]
    pub(super) const DIAGNOSTIC: Commands<B> = &[
        ("DIAGnostic:READing?", Try(|device| device.exactly(|device, reading| device.integers(&reading.to_integers())))),
        ("DIAGnostic:DETails?", Try(|device| device.exactly(Self::exact_details))),
        ("DIAGnostic:WINDow", Set(|device, frames| {
            let frames = frames.count(1, Settings::MAX_AVERAGE_FRAMES, 1)?;
            Driver::set_window(&mut device.board.core(), frames);
            Ok(())
        })),
        ("DIAGnostic:CYCLes?", Do(|device| device.integer(device.watch.solve_cycles))),
        ("DIAGnostic:CYCLes:CHECk?", Do(|device| device.integer(device.watch.check_cycles))),
    ];

    fn latest_reading(&mut self) -> Result<Reading> {
        self.settings()?;
        self.wait_for(Self::checked_reading)
    }

    fn new_reading(&mut self) -> Result<Reading> {
        let windows = self.driver.as_ref().ok_or(NO_SETUP)?.windows_to_forget();
        self.attend();
        let start = self.watch.sequence;
        self.wait_for(|device| {
            let is_new = device.watch.sequence.wrapping_sub(start) >= windows;
            is_new.then(|| device.checked_reading()).flatten()
        })
    }

    #[inline(never)]
    fn measure(&mut self, function: usize) -> Result {
        self.format.function = function;
        let outcome = self.new_reading();
        self.answer(outcome, function)
    }

    #[inline(never)]
    fn fetch(&mut self, function: usize) -> Result {
        let outcome = self.latest_reading();
        self.answer(outcome, function)
    }

    fn answer(&mut self, outcome: Result<Reading>, function: usize) -> Result {
        let items = FUNCTIONS[function].1;
        let reading =
            outcome.inspect_err(|_| items.iter().for_each(|_| self.text(NOT_A_NUMBER)))?;
        self.items(&reading, items);
        Ok(())
    }

    fn configuration(&mut self) {
        self.text("\"");
        self.append(FUNCTIONS[self.format.function].0.as_bytes());
        self.append(b"\"");
    }

    /// Answers from the solver's own reading of the latest window, as the other engines have it.
    #[inline(never)]
    fn exactly(&mut self, answer: fn(&mut Self, &Reading)) -> Result {
        let latest = self.latest_reading();
        let latest = latest.inspect_err(|_| self.text(NOT_A_NUMBER))?;
        let window = self.driver.as_ref().zip(self.watch.window.as_ref());
        let reading = window.map_or(latest, |(driver, window)| driver.checked_solve(window));
        answer(self, &reading);
        Ok(())
    }

    fn exact_details(&mut self, reading: &Reading) {
        self.integers(&self.solved_details(reading).to_integers());
    }

    /// Nothing stands for a value that is absent.
    fn integers(&mut self, fields: &[Option<i64>]) {
        for field in fields {
            match *field {
                Some(bits) => self.integer(bits),
                None => self.text(""),
            }
        }
    }
}

//! `MEASure`, `FETCh` and `DIAGnostic`: waiting for a reading, and reporting it.

use quadprobe_registers::Bus;

use super::Action::{Do, Set, Try};
use super::reply::{INFINITY, NOT_A_NUMBER};
use super::{Commands, Device, NO_SETUP};
use crate::scpi::Result;
use crate::{Driver, Reading, Settings};

/// What a query reports of a reading.
#[derive(Clone, Copy)]
enum Item {
    Gamma,
    Magnitude,
    Phase,
    Vswr,
    ReturnLoss,
    Incident,
    Reflected,
    Flags,
    Frames,
}

const ALL: &[Item] = &[
    Item::Gamma,
    Item::Magnitude,
    Item::Phase,
    Item::Vswr,
    Item::ReturnLoss,
    Item::Incident,
    Item::Flags,
    Item::Frames,
];

/// The queries under `$root`, on the reading that `$source` gives.
macro_rules! queries {
    ($root:literal, $source:ident) => {
        queries!($root, $source,
            "GAMMa" => &[Item::Gamma],
            "MAGNitude" => &[Item::Magnitude],
            "PHASe" => &[Item::Phase],
            "VSWR" => &[Item::Vswr],
            "RLOSs" => &[Item::ReturnLoss],
            "POWer:[INCident]" => &[Item::Incident],
            "POWer:REFLected" => &[Item::Reflected],
            "FLAGs" => &[Item::Flags],
            "ALL" => ALL
        )
    };
    ($root:literal, $source:ident, $($leaf:literal => $items:expr),*) => {
        &[$((concat!($root, ":", $leaf, "?"), Try(|device| device.answer(Self::$source, $items)))),*]
    };
}

impl<B: Bus + 'static> Device<B> {
    pub(super) const MEASURE: Commands<B> = queries!("MEASure", new_reading);
    pub(super) const FETCH: Commands<B> = queries!("FETCh", latest_reading);
    pub(super) const DIAGNOSTIC: Commands<B> = &[
        ("DIAGnostic:READing?", Try(Self::exact_reading)),
        (
            "DIAGnostic:WINDow",
            Set(|device, frames| {
                let frames = frames.count(1, Settings::MAX_AVERAGE_FRAMES)?;
                Driver::set_window(&mut device.board.core(), frames);
                Ok(())
            }),
        ),
        (
            "DIAGnostic:CYCLes?",
            Do(|device| device.integer(device.watch.solve_cycles)),
        ),
    ];

    fn latest_reading(&mut self) -> Result<Reading> {
        self.driver.as_ref().ok_or(NO_SETUP)?;
        self.wait_for(|device| device.watch.reading)
    }

    fn new_reading(&mut self) -> Result<Reading> {
        let windows = self.driver.as_ref().ok_or(NO_SETUP)?.windows_to_forget();
        self.attend();
        let start = self.watch.sequence;
        self.wait_for(|device| {
            device
                .watch
                .reading
                .filter(|_| device.watch.sequence.wrapping_sub(start) >= windows)
        })
    }

    #[inline(never)]
    fn answer(&mut self, source: fn(&mut Self) -> Result<Reading>, items: &[Item]) -> Result {
        let outcome = source(self);
        for &item in items {
            match (&outcome, item) {
                (Ok(reading), _) => self.item(reading, item),
                (Err(_), Item::Gamma) => (0..2).for_each(|_| self.text(NOT_A_NUMBER)),
                (Err(_), _) => self.text(NOT_A_NUMBER),
            }
        }
        outcome.map(drop)
    }

    fn item(&mut self, reading: &Reading, item: Item) {
        match item {
            Item::Gamma => self.gamma(reading),
            Item::Magnitude => self.decimal(reading.magnitude, 7),
            Item::Phase => self.decimal(reading.angle_deg, 4),
            Item::Vswr => match reading.vswr {
                Some(vswr) => self.unsigned_decimal(vswr, 5),
                None => self.text(INFINITY),
            },
            Item::ReturnLoss => match reading.return_loss_db {
                Some(loss_db) => self.decimal(loss_db, 4),
                None => self.text(INFINITY),
            },
            Item::Incident => self.level(reading.incident_dbfs),
            Item::Reflected => {
                let both = reading.incident_dbfs.zip(reading.return_loss_db);
                self.level(both.map(|(incident, loss)| incident.saturating_sub(loss)));
            }
            Item::Flags => self.integer(reading.flags.bits()),
            Item::Frames => self.integer(reading.frames),
        }
    }

    /// Every field of the reading as its bits, with nothing for one that is absent.
    fn exact_reading(&mut self) -> Result {
        let reading = self
            .latest_reading()
            .inspect_err(|_| self.text(NOT_A_NUMBER))?;
        for field in reading.to_integers() {
            match field {
                Some(bits) => self.integer(bits),
                None => self.text(""),
            }
        }
        Ok(())
    }
}

impl<B: Bus> Device<B> {
    pub(super) fn gamma(&mut self, reading: &Reading) {
        reading
            .gamma
            .into_iter()
            .for_each(|part| self.decimal(part, 7));
    }
}

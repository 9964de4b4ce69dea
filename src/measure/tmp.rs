//! Refuses the integer engines until the testbenches provide them.

pub(super) mod engines {
    use quadprobe_fw::Settings;
    use quadprobe_golden::{Estimate, Head, Method};

    use crate::{Error, Result};

    pub enum Engine {
        Fixed,
        Rtl,
        Soc,
    }

    pub struct Meter;

    fn absent<T>() -> Result<T> {
        Err(Error::input("the integer engines are not built yet"))
    }

    pub fn settings(_: &Head, _: Method) -> Result<Settings> {
        absent()
    }

    impl Meter {
        pub fn new(_: Engine, _: &Settings) -> Self {
            Self
        }
        pub fn push(&mut self, _: &[f64]) -> Result<()> {
            absent()
        }
        pub fn read(&mut self) -> Result<Estimate> {
            absent()
        }
    }
}

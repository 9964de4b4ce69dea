//! The documented API of `quadprobe_testbenches`, as released.

use quadprobe_hdl::{Beat, CoreParameters, Iq};
use quadprobe_registers::Record;
use quadprobe_testbenches::{Error, Result, RtlCore};

traits! {
    Error: Clone + std::error::Error;
    RtlCore: quadprobe_registers::Bus;
}

members! {
    Error { is_failed_check: fn(&Error) -> bool }
    RtlCore {
        new: fn(CoreParameters) -> Result<RtlCore>, push_frame: fn(&mut RtlCore, usize, &[Iq]),
        push: fn(&mut RtlCore, Beat), take_result: fn(&mut RtlCore) -> Option<Record>,
        permit: fn(&mut RtlCore) -> u64, irq: fn(&mut RtlCore) -> bool, time_out: fn(&mut RtlCore),
        check: fn(&mut RtlCore) -> Result<()>,
    }
}

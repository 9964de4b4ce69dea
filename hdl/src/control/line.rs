//! The decoder's select lines: one for each register, in the order of the register map.

use quadprobe_registers::MAP;

use crate::primitives::Bits;

/// All the lines. At most one is high.
pub type Lines = Bits<{ MAP.len() }>;

/// The line of the register at `address`.
pub const fn of(address: u32) -> usize {
    let mut line = 0;
    while MAP[line].address != address {
        line += 1;
    }
    line
}

// A kernel can name a constant but not call a function. The printer goes by the constant's name.
macro_rules! lines {
    ($($line:ident = $register:ident,)*) => {
        $(pub const $line: usize = of(quadprobe_registers::$register::ADDRESS);)*
    };
}

lines! {
    ID = id,
    CONFIG = config,
    ENABLE = enable,
    AVERAGE = average,
    IRQ_STATUS = irq_status,
    IRQ_ENABLE = irq_enable,
    CHANNEL = channel,
    COMMAND = command,
    SNAPSHOT = snapshot,
    BAD_FRAMES = bad_frames,
    DROPPED = dropped,
    RESULT_DATA = result_data,
    RESULT_HEADER = result_header,
    RESULT_FRAMES = result_frames,
    LIMIT_GAMMA = limit_gamma,
    LIMIT_REFLECTED = limit_reflected,
    LIMIT_GATE = limit_gate,
    LIMIT_FRAMES = limit_frames,
    TIMEOUT = timeout,
    INTERLOCK = interlock,
    TRIPPED = tripped,
    TRACE_COMMAND = trace_command,
    TRACE_AFTER = trace_after,
    TRACE_STATUS = trace_status,
    TRACE_POSITION = trace_position,
    TRACE_ADDRESS = trace_address,
    TRACE_DATA = trace_data,
    TRACE_CHANNEL = trace_channel,
    OFFSET = offset,
    CLIP_LEVEL = clip_level,
    FILTER1_B1 = filter1_b1,
    FILTER1_B2 = filter1_b2,
    FILTER4_B2 = filter4_b2,
    FILTER_SHIFT = filter_shift,
    WEIGHT = weight,
    DROPPED_HIGH = dropped_high,
    ACTIVE_LIMIT = active_limit,
    FRAME = frame,
    CHECK_OFFSET = check_offset,
    CHECK_WEIGHT = check_weight,
    LIMIT_SMOOTHING = limit_smoothing,
    LIMIT_BLANKING = limit_blanking,
    LIMIT_RECOVERY = limit_recovery,
    LIMIT_REFLECTED_FRAMES = limit_reflected_frames,
    LIMIT_STUCK = limit_stuck,
    LIMIT_CHECK = limit_check,
    ACTIVE_EXTRA = active_extra,
    TIME = time,
    FAULT_TIME = fault_time,
    FIRST_FAULT = first_fault,
    FAULT_MASK = fault_mask,
    FAULT_INPUTS = fault_inputs,
    HOST_TIMEOUT = host_timeout,
    HOST_ALIVE = host_alive,
}

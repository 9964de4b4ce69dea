//! The table. Addresses and fields are never moved or reused; new ones go in the gaps.

/// The contents of the `ID` register: "QPRB".
pub const MAGIC: u32 = 0x5150_5242;
/// The version of the register map, in `CONFIG.VERSION`.
pub const VERSION: u32 = 1;
/// The most channels that a core can have.
pub const MAX_CHANNELS: usize = 64;
/// Low bits of a weighted sum of samples that are rounded away to give a wave.
pub const WAVE_SHIFT: usize = 9;
/// Low bits of a wave that the interlock drops before it squares the wave.
pub const INTERLOCK_SHIFT: usize = 10;
/// Low bits that the values of a result lack when `RESULT_HEADER.SCALED` is set.
pub const SCALED_SHIFT: usize = 20;
/// The count of frames over `LIMIT_CHECK`, less those under it, that trips.
pub const SELF_CHECK_FRAMES: u32 = 32;

crate::table::register_map! {
    0x000 id[1] ReadOnly, Some(crate::map::MAGIC), "Identifies the core." {
        VALUE[31:0] "0x51505242, ASCII QPRB."
    }
    0x004 config[1] ReadOnly, None, "What this core was generated with." {
        VERSION[7:0] "Version of the register map."
        PATHS[11:8] "Paths present, laid out as in ENABLE."
        POWER[12:12] "The power path is present."
        PEAK[13:13] "The peak path is present. It comes with the power path."
        FULL_INTERLOCK[14:14] "The interlock has smoothing, blanking, the leaky count, the stuck-input check and the first-fault record."
        SELF_CHECK[15:15] "The interlock checks that four probes fit a standing wave."
        CHANNELS[22:16] "Number of channels."
        PAIR[23:23] "Frames always have two samples: FRAME.PAIR is fixed at 1."
        TRACE_BITS[27:24] "The trace buffer has 2^TRACE_BITS slots."
        FAULT_INPUTS[28:28] "The core has the fault port."
        COMMON_PERMIT[29:29] "The core has the permit_all port."
        HOST_WATCHDOG[30:30] "The core has a watchdog on the host."
        ARMED[31:31] "After reset the core loads built-in weights and limits, and arms itself."
    }
    0x008 enable[1] ReadWrite, Some(1), "Which paths give results. The interlock runs whatever is enabled. The bit of an absent path has no effect. A write restarts the window, sequence and resonators of every channel, from its next frame." {
        COHERENT[0:0] "Sums of the incident and reflected waves."
        SPECTROMETRIC[1:1] "Harmonics 1 and 4 of the filtered pulse train."
        PHASE[2:2] "Sums of the phase differences."
        DUAL[3:3] "Sums of the two detectors. A frame then has two samples, not four, and the other paths give no results."
        POWER[4:4] "Moments of the waves, which hold for any modulation."
        PEAK[5:5] "The strongest frames, and the power that fits no standing wave."
    }
    0x00c average[1] ReadWrite, Some(1), "Length of the averaging window, for all channels. A window closes on the first frame that brings it to this length or more.", saturates = true {
        FRAMES[27:0] "Frames a result; 0 acts as 1."
    }
    0x010 irq_status[1] WriteOneToClear, Some(0), "Events since they were last cleared." {
        RESULT[0:0] "A result is ready."
        TRIP[1:1] "An interlock tripped."
        DROPPED[2:2] "A result did not reach the stream."
        BAD_FRAME[3:3] "A frame was discarded."
    }
    0x014 irq_enable[1] ReadWrite, Some(0), "The irq pin is high while an enabled event is set." {
        EVENTS[3:0] "Laid out as in IRQ_STATUS."
    }
    0x018 channel[1] ReadWrite, Some(0), "The channel that COMMAND, SNAPSHOT and INTERLOCK address. A write of a channel that the core lacks is refused." {
        INDEX[5:0] "Channel number."
    }
    0x01c command[1] WriteOnly, Some(0), "Acts on the selected channel. The write is answered once the command has taken effect." {
        COMMIT_WEIGHTS[0:0] "Load WEIGHT, OFFSET, CHECK_WEIGHT, CHECK_OFFSET and TAG together, from the channel's next frame, and restart its window, sequence and resonators. A channel ignores its frames until the first commit."
        COMMIT_LIMITS[1:1] "Load all the LIMIT registers together."
        ARM[2:2] "Arm the interlock. Ignored until limits have been committed."
        DISARM[3:3] "Disarm the interlock, which lowers the permit. Wins over ARM."
        CLEAR[4:4] "Clear the latched fault. The permit returns after the next frame within the limits."
        TAG[15:8] "Echoed in every result that is computed with these weights."
    }
    0x020 snapshot[1] WriteOnly, Some(0), "Copies the selected channel's latest result into the RESULT registers, in one piece." {
        PATH[1:0] "0 coherent, 1 spectrometric, 2 phase, 3 dual. With PATH_HIGH: 0 power, 1 peak."
        PATH_HIGH[2:2] "Adds 4 to the path's number."
    }
    0x024 bad_frames[1] ReadOnly, Some(0), "Frames discarded for a wrong length or channel." {
        COUNT[31:0] "Stops at its maximum."
    }
    0x028 dropped_high[2] ReadOnly, Some(0), "As DROPPED, for the power path and the peak path.", needs = crate::map::config::POWER {
        COUNT[31:0] "Stops at its maximum."
    }
    0x030 dropped[4] ReadOnly, Some(0), "For each of paths 0 to 3, the results that did not reach the stream." {
        COUNT[31:0] "Stops at its maximum."
    }
    0x040 result_data[8] ReadOnly, Some(0), "The snapshot's four signed 64-bit values, low word first." {
        VALUE[31:0] "Half of a value."
    }
    0x060 result_header[1] ReadOnly, Some(0), "What the snapshot belongs to, and its flags." {
        CHANNEL[5:0] "Channel number."
        PATH[7:6] "As in SNAPSHOT."
        CLIPPED[8:8] "A sample in the window reached CLIP_LEVEL."
        BAD_FRAME[9:9] "A frame of this channel was discarded during the window."
        OVERRUN[10:10] "Frames came too fast for the spectrometric path, which skipped some."
        SATURATED[11:11] "A resonator saturated."
        PATH_HIGH[12:12] "As in SNAPSHOT."
        SCALED[13:13] "The moments did not fit 64 bits, and have been divided by 2^20."
        TAG[23:16] "The tag that was committed with the weights."
        SEQUENCE[31:24] "Windows closed since that commit, modulo 256."
    }
    0x064 result_frames[1] ReadOnly, Some(0), "Length of the snapshot's window." {
        FRAMES[27:0] "0 when there has been no result since reset."
    }
    0x070 active_limit[4] ReadOnly, Some(0), "The selected channel's committed limits, or 0 before the first commit." {
        VALUE[31:0] "LIMIT_GAMMA, LIMIT_REFLECTED, LIMIT_GATE and LIMIT_FRAMES, in that order."
    }
    0x080 limit_gamma[1] ReadWrite, Some(0), "Staged VSWR limit.", saturates = true {
        SQUARED[16:0] "The largest allowed squared magnitude of gamma, times 2^17."
    }
    0x084 limit_reflected[1] ReadWrite, Some(0), "Staged reflected-power limit. Powers are in units of (wave / 1024)^2." {
        POWER[31:0] "The largest allowed reflected power."
    }
    0x088 limit_gate[1] ReadWrite, Some(0), "Staged minimum-power gate." {
        POWER[31:0] "The VSWR limit applies while either wave has this power or more."
    }
    0x08c limit_frames[1] ReadWrite, Some(1), "Staged persistence.", saturates = true {
        FRAMES[15:0] "The count of frames over a limit that trips; 0 acts as 1. A clipped frame trips at once."
    }
    0x090 timeout[1] ReadWrite, Some(1_000_000), "The watchdog's period, for all channels. An armed channel trips between one and two periods after its last frame, or after ARM or CLEAR if no frame comes." {
        CLOCKS[31:0] "Period in clocks, less one."
    }
    0x094 interlock[1] ReadOnly, Some(0), "The selected channel's interlock. The causes are those of the first fault since CLEAR." {
        PERMIT[0:0] "The permit pin."
        ARMED[1:1] "Armed."
        VSWR[4:4] "Tripped on the VSWR limit."
        REFLECTED[5:5] "Tripped on the reflected-power limit."
        CLIPPED[6:6] "Tripped on a clipped sample."
        STALLED[7:7] "Tripped because frames stopped."
        STUCK[8:8] "Tripped because I or Q of one input stopped changing."
        SELF_CHECK[9:9] "Tripped because the probes fit no standing wave."
        NO_WEIGHTS[10:10] "Tripped because all weights of the reflected wave are 0, or all of CHECK_WEIGHT while LIMIT_CHECK is on."
        EXTERNAL[11:11] "Tripped by the fault port."
        HOST[12:12] "Tripped because HOST_ALIVE was not written in time."
    }
    0x098 tripped[2] ReadOnly, Some(0), "One bit for each channel with a latched fault, channel 0 first." {
        CHANNELS[31:0] "32 channels."
    }
    0x0a0 trace_command[1] WriteOnly, Some(0), "Controls the trace buffer, a ring of the latest frames of all channels. It records from reset, and any trip triggers it." {
        RESTART[0:0] "Empty the buffer and record again. Wins over the others."
        TRIGGER[1:1] "Trigger as a trip would."
        FREEZE[2:2] "Stop recording now."
    }
    0x0a4 trace_after[1] ReadWrite, Some(64), "How long recording goes on after the trigger.", saturates = true {
        FRAMES[10:0] "Frames, of all channels together. Recording stops sooner rather than lose the frame that triggered."
    }
    0x0a8 trace_status[1] ReadOnly, Some(0), "State of the trace buffer." {
        TRIGGERED[0:0] "Triggered since RESTART."
        FROZEN[1:1] "Recording has stopped."
        AFTER[26:16] "Frames stored after the frame that triggered."
    }
    0x0ac trace_position[1] ReadOnly, Some(0), "Where the frames are: the newest is in slot HEAD - 1, modulo the buffer's size." {
        HEAD[10:0] "The next slot to be written."
        STORED[26:16] "Frames stored: at most one fewer than there are slots."
    }
    0x0b0 trace_address[1] ReadWrite, Some(0), "Selects the sample in TRACE_DATA." {
        PROBE[1:0] "Sample within the frame."
        SLOT[12:2] "Slot, modulo the buffer's size."
    }
    0x0b4 trace_data[1] ReadOnly, None, "The selected sample." {
        I[15:0] "Signed."
        Q[31:16] "Signed."
    }
    0x0b8 trace_channel[1] ReadOnly, None, "The channel of the selected slot." {
        INDEX[5:0] "Channel number."
    }
    0x0c0 offset[4] ReadWrite, Some(0), "Staged constant that is added to each row of the matrix: Re a, Im a, Re b, Im b." {
        VALUE[26:0] "Signed, in the units of a wave."
    }
    0x0d0 clip_level[1] ReadWrite, Some(32767), "Where the ADC clips, for all channels.", saturates = true {
        LEVEL[14:0] "A sample is clipped when I or Q has this magnitude or more."
    }
    0x0d4 frame[1] ReadWrite, None, "The length of a frame, for all channels. A write restarts them, as a write of ENABLE does." {
        PAIR[0:0] "Two samples, as from a coupler or a V-I sensor, not four. They use the first four weights of each row, and the spectrometric and phase paths give no results. Resets to CONFIG.PAIR."
    }
    0x0e0 filter1_b1[1] ReadWrite, Some(30_797_965), "b1 of the resonator at harmonic 1. The filters' reset values give Q = 30 and Q = 120." {
        VALUE[25:0] "Signed, times 2^24."
    }
    0x0e4 filter1_b2[1] ReadWrite, Some(132_777), "b2 of the resonator at harmonic 1." {
        VALUE[17:0] "Signed, times 2^17."
    }
    0x0e8 filter4_b2[1] ReadWrite, Some(132_777), "b2 of the resonator at harmonic 4, whose b1 is zero." {
        VALUE[17:0] "Signed, times 2^17."
    }
    0x0ec filter_shift[1] ReadWrite, Some(0), "Input gains of the resonators, as right shifts that keep a high Q from saturating." {
        SHIFT1[2:0] "For harmonic 1."
        SHIFT4[6:4] "For harmonic 4."
    }
    0x0f0 check_offset[4] ReadWrite, Some(0), "As OFFSET, for the rows of CHECK_WEIGHT.", needs = crate::map::config::SELF_CHECK {
        VALUE[26:0] "Signed, in the units of a wave."
    }
    0x100 weight[32] ReadWrite, None, "Staged 4x8 matrix, row by row: element 8 row + 2 probe multiplies I, the next one Q. A wave is the row's sum / 512, rounded, plus its OFFSET." {
        VALUE[17:0] "Signed."
    }
    0x180 check_weight[32] ReadWrite, None, "As WEIGHT, for a second matrix. Its four rows give the part of a frame that fits no standing wave, and the sum of their squares is the residual power.", needs = crate::map::config::SELF_CHECK {
        VALUE[17:0] "Signed."
    }
    0x200 limit_smoothing[1] ReadWrite, Some(0), "Staged smoothing of the two powers that the VSWR limit and the gate see. Committing another value restarts it from zero.", saturates = true, needs = crate::map::config::FULL_INTERLOCK {
        SHIFT[3:0] "The time constant is 2^SHIFT frames; 0 is no smoothing."
    }
    0x204 limit_blanking[1] ReadWrite, Some(0), "Staged blanking of the VSWR limit when the source comes on or goes off.", saturates = true, needs = crate::map::config::FULL_INTERLOCK {
        FRAMES[23:0] "Frames that are not judged. A dip under the gate must last as long to start a new blanking."
    }
    0x208 limit_recovery[1] ReadWrite, Some(0), "Staged leak of the counts of frames over a limit.", saturates = true, needs = crate::map::config::FULL_INTERLOCK {
        FRAMES[15:0] "Good frames that take 1 off a count. With 0, any frame that is not over the limit clears it."
    }
    0x20c limit_reflected_frames[1] ReadWrite, Some(0), "Staged persistence of the reflected-power limit, which is never smoothed or blanked.", saturates = true, needs = crate::map::config::FULL_INTERLOCK {
        FRAMES[15:0] "The count of its own that trips. With 0 it shares the count of LIMIT_FRAMES."
    }
    0x210 limit_stuck[1] ReadWrite, Some(0), "Staged stuck-input check. While it is on, the permit waits until every I and Q has changed.", saturates = true, needs = crate::map::config::FULL_INTERLOCK {
        FRAMES[15:0] "Frames in a row with the same I, or the same Q, on one input that trip; 1 acts as 2, and 0 is off."
    }
    0x214 limit_check[1] ReadWrite, Some(0), "Staged self-check. A frame whose two waves together reach the gate adds 1 to a count if it is over this limit, and takes 1 off if not. The count trips at 32.", saturates = true, needs = crate::map::config::SELF_CHECK {
        SQUARED[16:0] "The largest allowed residual power, over the power of both waves, times 2^17; 0 is off."
    }
    0x220 active_extra[8] ReadOnly, Some(0), "As ACTIVE_LIMIT, for the full interlock.", needs = crate::map::config::FULL_INTERLOCK {
        VALUE[31:0] "LIMIT_SMOOTHING to LIMIT_CHECK, in the order of their addresses, then two zeros."
    }
    0x240 time[2] ReadOnly, None, "Clocks since reset, low word first. Read the high word before and after the low one.", needs = crate::map::config::FULL_INTERLOCK {
        CLOCKS[31:0] "Half of the count."
    }
    0x248 fault_time[2] ReadOnly, Some(0), "TIME in the first clock in which the channel of FIRST_FAULT was tripped.", needs = crate::map::config::FULL_INTERLOCK {
        CLOCKS[31:0] "Half of the count."
    }
    0x250 first_fault[1] ReadOnly, Some(0), "The latest trip that came while no channel was tripped. CLEAR leaves it.", needs = crate::map::config::FULL_INTERLOCK {
        CAUSES[12:4] "Laid out as in INTERLOCK; 0 if there has been no trip."
        CHANNEL[21:16] "Its channel; the lowest, if several tripped in one clock."
        INPUTS[31:24] "The fault inputs that were high and obeyed."
    }
    0x260 fault_mask[1] ReadWrite, Some(0xff), "The bits of the fault port that are obeyed. While one of them is high, every armed channel trips.", needs = crate::map::config::FAULT_INPUTS {
        INPUTS[7:0] "1 obeys the input."
    }
    0x264 fault_inputs[1] ReadOnly, None, "The fault port, whatever the mask.", needs = crate::map::config::FAULT_INPUTS {
        INPUTS[7:0] "1 is high."
    }
    0x268 host_timeout[1] ReadWrite, Some(0), "The watchdog on the host. It runs while any channel is armed and has not tripped, and trips them all. A write restarts it.", needs = crate::map::config::HOST_WATCHDOG {
        CLOCKS[31:0] "The longest time between writes of HOST_ALIVE; 0 is off."
    }
    0x26c host_alive[1] WriteOnly, Some(0), "Any write restarts the watchdog on the host.", needs = crate::map::config::HOST_WATCHDOG {
        VALUE[31:0] "Ignored."
    }
}

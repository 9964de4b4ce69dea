//! The table. Addresses and fields are never moved or reused; new ones go in the gaps.

crate::table::register_map! {
    0x000 id[1] ReadOnly, Some(crate::MAGIC), "Identifies the core." {
        VALUE[31:0] "0x51505242, ASCII QPRB."
    }
    0x004 config[1] ReadOnly, None, "What this core was generated with." {
        VERSION[7:0] "Version of the register map."
        PATHS[11:8] "Paths present, laid out as in ENABLE."
        CHANNELS[22:16] "Number of channels."
        TRACE_BITS[27:24] "The trace buffer has 2^TRACE_BITS slots."
    }
    0x008 enable[1] ReadWrite, Some(1), "Which paths give results. The interlock runs whatever is enabled. A write restarts the window, sequence and resonators of every channel, from its next frame." {
        COHERENT[0:0] "Sums of the incident and reflected waves."
        SPECTROMETRIC[1:1] "Harmonics 1 and 4 of the filtered pulse train."
        PHASE[2:2] "Sums of the phase differences."
        DUAL[3:3] "Sums of the two detectors. A frame then has two samples, not four, and the other paths give no results."
    }
    0x00c average[1] ReadWrite, Some(1), "Length of the averaging window, for all channels. A window closes on the first frame that brings it to this length or more." {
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
        COMMIT_WEIGHTS[0:0] "Load WEIGHT, OFFSET and TAG together, from the channel's next frame, and restart its window, sequence and resonators. A channel ignores its frames until the first commit."
        COMMIT_LIMITS[1:1] "Load the four LIMIT registers together."
        ARM[2:2] "Arm the interlock. Ignored until limits have been committed."
        DISARM[3:3] "Disarm the interlock, which lowers the permit. Wins over ARM."
        CLEAR[4:4] "Clear the latched fault. The permit returns after the next frame within the limits."
        TAG[15:8] "Echoed in every result that is computed with these weights."
    }
    0x020 snapshot[1] WriteOnly, Some(0), "Copies the selected channel's latest result into the RESULT registers, in one piece." {
        PATH[1:0] "0 coherent, 1 spectrometric, 2 phase, 3 dual."
    }
    0x024 bad_frames[1] ReadOnly, Some(0), "Frames discarded for a wrong length or channel." {
        COUNT[31:0] "Stops at its maximum."
    }
    0x030 dropped[4] ReadOnly, Some(0), "For each path, the results that did not reach the stream." {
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
        TAG[23:16] "The tag that was committed with the weights."
        SEQUENCE[31:24] "Windows closed since that commit, modulo 256."
    }
    0x064 result_frames[1] ReadOnly, Some(0), "Length of the snapshot's window." {
        FRAMES[27:0] "0 when there has been no result since reset."
    }
    0x080 limit_gamma[1] ReadWrite, Some(0), "Staged VSWR limit." {
        SQUARED[16:0] "The largest allowed squared magnitude of gamma, times 2^17."
    }
    0x084 limit_reflected[1] ReadWrite, Some(0), "Staged reflected-power limit. Powers are in units of (wave / 1024)^2." {
        POWER[31:0] "The largest allowed reflected power."
    }
    0x088 limit_gate[1] ReadWrite, Some(0), "Staged minimum-power gate." {
        POWER[31:0] "The VSWR limit applies while either wave has this power or more."
    }
    0x08c limit_frames[1] ReadWrite, Some(1), "Staged persistence." {
        FRAMES[15:0] "Consecutive frames over a limit that trip; 0 acts as 1. A clipped frame trips at once."
    }
    0x090 timeout[1] ReadWrite, Some(1_000_000), "The watchdog's period, for all channels. A channel trips between one and two periods after its last frame." {
        CLOCKS[31:0] "Period in clocks, less one."
    }
    0x094 interlock[1] ReadOnly, Some(0), "The selected channel's interlock. The causes are those of the first fault since CLEAR." {
        PERMIT[0:0] "The permit pin."
        ARMED[1:1] "Armed."
        VSWR[4:4] "Tripped on the VSWR limit."
        REFLECTED[5:5] "Tripped on the reflected-power limit."
        CLIPPED[6:6] "Tripped on a clipped sample."
        STALLED[7:7] "Tripped because frames stopped."
    }
    0x098 tripped[2] ReadOnly, Some(0), "One bit for each channel with a latched fault, channel 0 first." {
        CHANNELS[31:0] "32 channels."
    }
    0x0a0 trace_command[1] WriteOnly, Some(0), "Controls the trace buffer, a ring of the latest frames of all channels. It records from reset, and any trip triggers it." {
        RESTART[0:0] "Empty the buffer and record again. Wins over the others."
        TRIGGER[1:1] "Trigger as a trip would."
        FREEZE[2:2] "Stop recording now."
    }
    0x0a4 trace_after[1] ReadWrite, Some(64), "How long recording goes on after the trigger." {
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
    0x0d0 clip_level[1] ReadWrite, Some(32767), "Where the ADC clips, for all channels." {
        LEVEL[14:0] "A sample is clipped when I or Q has this magnitude or more."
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
    0x100 weight[32] ReadWrite, None, "Staged 4x8 matrix, row by row: element 8 row + 2 probe multiplies I, the next one Q. A wave is the row's sum / 512, rounded, plus its OFFSET." {
        VALUE[17:0] "Signed."
    }
}

//! The registers, and the paths that the release made public but hid from its documentation.

paths! {
    quadprobe::cli { main }
    quadprobe_golden::bench { Signal }
    quadprobe_golden::thesis { Figure, figures }
    quadprobe_registers::id { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::config { ADDRESS, REGISTER, VERSION, PATHS, CHANNELS, TRACE_BITS }
    quadprobe_registers::enable { ADDRESS, REGISTER, COHERENT, SPECTROMETRIC, PHASE, DUAL }
    quadprobe_registers::average { ADDRESS, REGISTER, FRAMES }
    quadprobe_registers::irq_status { ADDRESS, REGISTER, RESULT, TRIP, DROPPED, BAD_FRAME }
    quadprobe_registers::irq_enable { ADDRESS, REGISTER, EVENTS }
    quadprobe_registers::channel { ADDRESS, REGISTER, INDEX }
    quadprobe_registers::command {
        ADDRESS, REGISTER, COMMIT_WEIGHTS, COMMIT_LIMITS, ARM, DISARM, CLEAR, TAG,
    }
    quadprobe_registers::snapshot { ADDRESS, REGISTER, PATH }
    quadprobe_registers::bad_frames { ADDRESS, REGISTER, COUNT }
    quadprobe_registers::dropped { ADDRESS, REGISTER, COUNT }
    quadprobe_registers::result_data { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::result_header {
        ADDRESS, REGISTER, CHANNEL, PATH, CLIPPED, BAD_FRAME, OVERRUN, SATURATED, TAG, SEQUENCE,
    }
    quadprobe_registers::result_frames { ADDRESS, REGISTER, FRAMES }
    quadprobe_registers::limit_gamma { ADDRESS, REGISTER, SQUARED }
    quadprobe_registers::limit_reflected { ADDRESS, REGISTER, POWER }
    quadprobe_registers::limit_gate { ADDRESS, REGISTER, POWER }
    quadprobe_registers::limit_frames { ADDRESS, REGISTER, FRAMES }
    quadprobe_registers::timeout { ADDRESS, REGISTER, CLOCKS }
    quadprobe_registers::interlock {
        ADDRESS, REGISTER, PERMIT, ARMED, VSWR, REFLECTED, CLIPPED, STALLED,
    }
    quadprobe_registers::tripped { ADDRESS, REGISTER, CHANNELS }
    quadprobe_registers::trace_command { ADDRESS, REGISTER, RESTART, TRIGGER, FREEZE }
    quadprobe_registers::trace_after { ADDRESS, REGISTER, FRAMES }
    quadprobe_registers::trace_status { ADDRESS, REGISTER, TRIGGERED, FROZEN, AFTER }
    quadprobe_registers::trace_position { ADDRESS, REGISTER, HEAD, STORED }
    quadprobe_registers::trace_address { ADDRESS, REGISTER, PROBE, SLOT }
    quadprobe_registers::trace_data { ADDRESS, REGISTER, I, Q }
    quadprobe_registers::trace_channel { ADDRESS, REGISTER, INDEX }
    quadprobe_registers::offset { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::clip_level { ADDRESS, REGISTER, LEVEL }
    quadprobe_registers::filter1_b1 { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::filter1_b2 { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::filter4_b2 { ADDRESS, REGISTER, VALUE }
    quadprobe_registers::filter_shift { ADDRESS, REGISTER, SHIFT1, SHIFT4 }
    quadprobe_registers::weight { ADDRESS, REGISTER, VALUE }
    quadprobe_fw::image { BYTES, PowerUp, ram_words, built_in_block }
    quadprobe_fw::soc {
        RAM_BYTES, BUILT_IN_BYTES, BUILT_IN, CORE, PERIPHERALS, CLOCK_HZ, CYCLES, FRAMES,
    }
    quadprobe_fw::soc::leds {
        ADDRESS, HEARTBEAT, MEASURING, FLAGGED, ARMED, TRIPPED, ERROR, COUNT,
    }
    quadprobe_fw::soc::receive { ADDRESS, LOST, VALID, DEPTH }
    quadprobe_fw::soc::transmit { ADDRESS, READY }
    quadprobe_fw::soc::sequencer { CONTROL, RUN, DUAL, INVERT_Q, FRAME_CLOCKS, SETTLE_CLOCKS }
    quadprobe_fw::soc::tap { CONTROL, SAMPLES, DEPTH }
    quadprobe_fw { Driver, Window, Instrument, Limits }
    quadprobe_hdl::accumulator { LATENCY, Sums, Accumulator }
    quadprobe_hdl::averager { Averager }
    quadprobe_hdl::axi { ADDRESS_BITS, RECORD_BITS, SampleStream, ResultStream, RegisterBus }
    quadprobe_hdl::board { CLOCK_MODULE, Timing, TOP, verilog }
    quadprobe_hdl::circuit { Core }
    quadprobe_hdl::coherent { TRIP_LATENCY, CoherentPath }
    quadprobe_hdl::control::axi_lite { DECODE, AxiLite }
    quadprobe_hdl::control::decoder { Decoder }
    quadprobe_hdl::control::line { Lines, of }
    quadprobe_hdl::control::loader { Loader }
    quadprobe_hdl::control::readback { Readback }
    quadprobe_hdl::control::settings { Settings, SettingsFile }
    quadprobe_hdl::control { Events, Control }
    quadprobe_hdl::description { c_header, svd, register_table, weights_header, fusesoc_core }
    quadprobe_hdl::dual { values, DualPath }
    quadprobe_hdl::formats {
        Sample, Weight, Wave, CoarseWave, Power, SAMPLE_BITS, WEIGHT_BITS, OFFSET_BITS,
        PRODUCT_BITS, ROW_BITS, WAVE_BITS, COARSE_WAVE_BITS, POWER_BITS, FRAMES_BITS,
        GAMMA_LIMIT_BITS, TRACE_BITS, Iq,
    }
    quadprobe_hdl::intake::clip { LATENCY, clipped, ClipDetector }
    quadprobe_hdl::intake::context { Context }
    quadprobe_hdl::intake::framer { Framer }
    quadprobe_hdl::intake::windows { LATENCY, WindowModel, Windows }
    quadprobe_hdl::intake { EARLY, CLIPPED, LATENCY, Intake }
    quadprobe_hdl::interlock::comparator { LATENCY, LIMITS, LimitsModel, Comparator }
    quadprobe_hdl::interlock::latch { LatchModel, Verdict, Latch }
    quadprobe_hdl::interlock::persistence { Persistence }
    quadprobe_hdl::interlock { LATENCY, InterlockModel, Interlock }
    quadprobe_hdl::matrix { LATENCY, Weights, Matrix }
    quadprobe_hdl::packer { Packer }
    quadprobe_hdl::phase::cordic {
        Angle, ANGLE_BITS, LATENCY, STEPS, GROWING_STEPS, GUARD_BITS, ARCTANGENTS, wrap, angles,
        Cordic,
    }
    quadprobe_hdl::phase { LATENCY, values, PhasePath }
    quadprobe_hdl::power { LATENCY, power, PowerDetector }
    quadprobe_hdl::primitives {
        Below, Channel, Channels, channel_mask, Counter, Delay, Strobe, Fifo, Multiplier, Parameter,
        Ram, Reg, ResetReg, Replica, Logic, Offset, constant, bits_word, bits_flag,
    }
    quadprobe_hdl::results::queue { ResultQueue }
    quadprobe_hdl::results::sender { Sender }
    quadprobe_hdl::results { Results }
    quadprobe_hdl::signals {
        Slot, Window, RecordBits, Bank, WeightAddress, Load, Limits, Commands, InterlockStatus,
        TraceStatus,
    }
    quadprobe_hdl::soc { RAM_ARRAY, RAM_FILE, RAM_MODULE, TOP, verilog }
    quadprobe_hdl::spectrometric::bin4 { LATENCY, Bin4 }
    quadprobe_hdl::spectrometric::deinterleaver { LATENCY, Outputs, Deinterleaver }
    quadprobe_hdl::spectrometric::dft16 { COSINES, BINS, latency, bin, Dft16 }
    quadprobe_hdl::spectrometric::formats {
        State, B1, B2, Filtered, Twiddle, BinPart, SLOTS, FACTOR_BITS, STATE_BITS, B1_BITS, B2_BITS,
        SHIFT_BITS, FILTERED_BITS, BIN_BITS,
    }
    quadprobe_hdl::spectrometric::pulse_train { pulse_train, Pulse, PulseTrain }
    quadprobe_hdl::spectrometric::queue { FRAME_BITS, capacity, Frame, FrameQueue }
    quadprobe_hdl::spectrometric::resonator {
        LATENCY, LANES, MAX, MIN, Coefficients, ResonatorModel, Resonator,
    }
    quadprobe_hdl::spectrometric {
        Filters, SpectrometricModel, FRAME_CLOCKS, CHANNEL_CLOCKS, LATENCY, SpectrometricPath,
    }
    quadprobe_hdl::trace { TraceModel, Trace }
    quadprobe_hdl::verilog { VerilogFile, print }
    quadprobe_testbenches::board { Soc, Board, Line }
    quadprobe_testbenches::engines { Meter, settings, solve_cycles, Engine }
    quadprobe_testbenches::mutation { Edit, Fate, Mutant, edits, run }
    quadprobe_testbenches::suite {
        Coverage, Point, Tally, External, Failure, TestCase, junit, Options, parallel_map, escape,
        Rtl, Outcome, coverage, names, run, Axis, Errors, Sweep, Worst, sweeps, worst_errors,
    }
    quadprobe_testbenches::synth { Job, Part, Routed, Placer, Report, Step }
    quadprobe_testbenches::tools {
        CACHE_VARIABLE, cache_folder, cached, sha256, Tool, run, Packages, vexriscv, spinner, write,
        scratch,
    }
    quadprobe_testbenches::verilator { Design, Optimisation, Instance, Simulator, Port }
    quadprobe_testbenches::witness { Speed, speed }
}

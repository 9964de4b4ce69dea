// The interlock's latch and its fail-safe behaviour, for any one channel and any inputs.

(* anyconst *) reg [5:0] f_channel;

// The channel's bit of a set, which in a core of one channel is no vector.
function f_bit(input [63:0] set);
    f_bit = set[f_channel];
endfunction

wire f_permit = f_bit(permit);
wire f_tripped = f_bit(tripped);
wire f_armed = f_bit(armed);
wire f_judged = f_bit(judged);
wire f_chosen = f_bit(chosen);
wire f_watched = f_bit(watched);
wire [8:0] f_causes = {
    f_bit(causes_8), f_bit(causes_7), f_bit(causes_6), f_bit(causes_5), f_bit(causes_4),
    f_bit(causes_3), f_bit(causes_2), f_bit(causes_1), f_bit(causes_0)
};
// The causes that apply to the channel in this clock, but for the stall.
wire [6:0] f_verdict = {
    verdict_no_weights, verdict_self_check, verdict_stuck, 1'b0, verdict_clipped, verdict_reflected, verdict_vswr
};
wire [8:0] f_found = {alarms_host, alarms_external, f_judged ? f_verdict : 7'd0};

// The causes that every core records. It trips on the others too, whether it has them or not.
localparam [8:0] F_BASIC = 9'b001001111;

// Ends of a watchdog period since the channel's last frame, or since it became watched, up to 2.
reg [1:0] f_silent = 0;

always @(posedge clk) begin
    assume (f_channel < $bits(permit));
    f_silent <= rst || f_judged || !f_watched ? 0 : f_silent + (tick && f_silent < 2);

    if (f_running) begin
        // Only an explicit command arms, and only with limits; only a harmless frame permits.
        if ($rose(f_armed)) assert ($past(commands_arm && f_chosen));
        if ($rose(f_permit)) assert ($past(f_judged && verdict_harmless && f_armed));
        // A fault or a disarm lowers the permit in the next clock.
        if ($past(f_found != 0 && f_armed)) assert (!f_permit && f_tripped);
        if ($past(commands_disarm && f_chosen)) assert (!f_permit && !f_armed);
        // The first fault is recorded, and stays as it is until this channel is cleared.
        if ($past(f_tripped && !(commands_clear && f_chosen))) assert (f_tripped && $stable(f_causes));
        if ($past(!f_tripped && f_judged && f_armed))
            assert ((f_causes | $past(f_found) & F_BASIC) == f_causes && (f_causes & ~$past(f_found)) == 0);
        // Nothing else lowers it: other channels' frames and commands have no effect.
        if ($fell(f_permit)) assert (f_tripped || !f_armed);
        if ($rose(f_tripped)) assert ($past(f_found != 0 || tick && f_silent != 0));

        cover ($fell(f_permit) && f_causes == 9'b1000);
        cover ($fell(f_permit) && f_causes == 9'b0100);
        cover ($rose(f_permit) && $past(f_tripped, 2));
    end
    if (f_after_reset) assert (permit == 0 && armed == 0);

    if (f_permit) assert (f_armed && !f_tripped);
    if (f_armed) assert (f_bit(limited));
    if (!f_tripped) assert (f_causes == 0);
    // No channel stays watched, so none keeps a permit, for two ends of a period without a frame.
    assert (f_watched == (f_armed && !f_tripped));
    if (f_watched) assert (f_silent < 2);
    assert (f_bit(silent) == (f_silent != 0));
end

// One step of the blanking, from any state that its length allows.

wire [23:0] f_fading = countdowns__past_fading, f_rising = countdowns__past_rising;

always @(posedge clk) if (f_fading <= frames && f_rising <= f_fading) begin
    assume (findings_powered || !findings_source_on);
    assert (countdowns__left_fading <= frames && countdowns__left_rising <= countdowns__left_fading);

    // A dip that is shorter than the blanking starts no new one, so each runs out.
    if (f_fading != 0) assert (countdowns__left_rising == f_rising - (f_rising != 0));
    if (findings_source_on && f_fading != 0) assert (judged == (f_rising == 0));
    // Only a whole blanking of frames off makes the source count as gone.
    if (findings_source_on) assert (countdowns__left_fading == frames);
    else assert (countdowns__left_fading == f_fading - (f_fading != 0));
    if (!findings_source_on) assert (judged == (f_fading == 0 && findings_powered));
    if (frames == 0) assert (judged == findings_powered);

    cover (findings_source_on && !judged && f_fading != 0);
end

// The sample stream: it never stalls, and a frame is good only with the right length and one TID.

// Of the packet that the last clock's beat belongs to: earlier beats (up to 4), its first TID, and
// whether that changed.
reg [2:0] f_beats = 0;
reg [5:0] f_id = 0;
reg f_mixed = 0;

always @(posedge clk) begin
    if (beat_valid) begin
        f_beats <= beat_last ? 0 : f_beats + (f_beats < 4);
        f_mixed <= !beat_last && f_beats != 0 && (f_mixed || beat_id != f_id);
        if (f_beats == 0) f_id <= beat_id;
    end
    if (rst) {f_beats, f_mixed} <= 0;

    if (f_running) begin
        assert (s_axis_tready);
        assert (beat_valid == $past(s_axis_tvalid && s_axis_tready));
        if (complete) begin
            assert ($past(beat_valid && beat_last && !f_mixed && beat_id == f_id));
            assert ($past(f_beats == 3 || f_beats == 1 && pair));
            assert (channel == f_id && channel < channels);
        end
        // Whatever went before, TLAST brings it back into step.
        if ($past(beat_valid && beat_last)) assert (!skipping && next_probe == 0);

        cover (complete && $past(bad, 4));
    end

    assert (!(complete && bad));
    assert (f_beats <= 4);
    if (f_beats == 0) assert (!skipping && !f_mixed);
    if (!skipping) assert (next_probe == f_beats && !f_mixed);
    if (!skipping && f_beats != 0) assert (channel == f_id && f_id < channels);
end

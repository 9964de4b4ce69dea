// One step of the leaky count, from any state. A place is the count plus 1.

wire [15:0] f_before = place__past, f_after = place__left;

always @(posedge clk) if (f_before != 0 && good_place__past != 0) begin
    assert (ripe == (f_before >= frames));
    // It cannot wrap without a trip, and neither can the count of good frames.
    if (!(bad && ripe)) assert (f_after != 0);
    assert (good_place__left != 0);
    // Every bad frame counts, and nothing else does.
    if (bad) assert (f_after == f_before + 16'd1 && good_place__left == good_place__past);
    else assert (f_after <= f_before);
    if (!bad && recovery == 0) assert (f_after == 1);
    // It leaks by 1, only on a judged frame, and only after that many good ones.
    if (!bad && recovery != 0 && f_after != f_before)
        assert (judged && f_after == f_before - 16'd1 && good_place__past >= recovery && good_place__left == 1);

    cover (!bad && recovery == 1 && f_after < f_before);
end

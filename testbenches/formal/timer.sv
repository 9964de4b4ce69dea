// A watchdog's period: with the latch's proof, a permit falls at most 2 (TIMEOUT + 1) clocks
// after the verdict on its channel's last frame.

reg [32:0] f_since_tick = 0;

always @(posedge clk) begin
    f_since_tick <= rst || restart ? 0 : tick ? 1 : f_since_tick + 1;
    if (f_started) assume ($stable(limit));

    assert (f_since_tick <= limit + 33'd1);
    if (tick) assert (elapsed == 0 && f_since_tick == limit + 33'd1);
    else assert (f_since_tick == elapsed && elapsed <= limit);

    cover (tick && limit == 3);
end

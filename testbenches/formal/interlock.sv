// The watchdog's period: with the latch's proof, a permit falls at most 2 (TIMEOUT + 1) clocks
// after the verdict on its channel's last frame.

reg [32:0] f_since_tick = 0;

always @(posedge clk) begin
    f_since_tick <= rst ? 0 : tick ? 1 : f_since_tick + 1;
    if (f_started) assume ($stable(timeout));

    assert (f_since_tick <= timeout + 33'd1);
    if (tick) assert (elapsed == 0 && f_since_tick == timeout + 33'd1);
    else assert (f_since_tick == elapsed && elapsed <= timeout);

    cover (tick && timeout == 3);
end

// The event counter adds exactly, and stops at its maximum.

always @(posedge clk) begin
    if (f_running) begin
        if ($past({1'b0, count} + events) > 33'hffffffff) assert (count == 32'hffffffff);
        else assert (count == $past(count) + $past(events));

        cover (count == 32'hffffffff && $past(count) == 32'hfffffffe && $past(events) == 3);
    end
    if (f_after_reset) assert (count == 0);
end

// The resonator's output is its exact sum where that fits, and otherwise the nearer limit, flagged.

localparam F_BITS = $bits(y);
localparam signed [63:0] F_MAX = (64'sd1 <<< (F_BITS - 1)) - 1, F_MIN = -F_MAX - 1;

wire signed [63:0] f_step = $signed(step6);
wire signed [63:0] f_exact = f_step + $signed(older6) + $signed({1'b0, f_step < 0});
wire signed [63:0] f_y = $signed(y);
// The step is at most (|b1| + |b2 - 1|) |y| + |x|, which is under 5 times the limit.
wire f_possible = f_step <= 5 * F_MAX && f_step >= 5 * F_MIN;

always @(posedge clk) begin
    if (f_started && $past(f_possible && !at_rest6)) begin
        if ($past(f_exact > F_MAX)) assert (f_y == F_MAX && saturated);
        else if ($past(f_exact < F_MIN)) assert (f_y == F_MIN && saturated);
        else assert (f_y == $past(f_exact) && !saturated);

        cover (saturated && f_y == F_MAX);
        cover (saturated && f_y == F_MIN);
    end
end

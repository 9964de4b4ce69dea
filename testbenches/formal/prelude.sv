// Goes before each proof's properties, at the end of the module that they are about.

reg f_started = 0, f_after_reset = 0;
always @(posedge clk) {f_started, f_after_reset} <= {1'b1, rst};
// The previous clock exists and was no reset, so $past can be trusted.
wire f_running = f_started && !f_after_reset;

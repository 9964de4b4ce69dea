// Stands in for the PLL: the crystal's pin is the clock, and the testbench sets the rest.
module quadprobe_board_clock (
    input  wire        crystal,
    output wire        clock,
    output wire        locked,
    output wire [31:0] clock_hz,
    output wire [15:0] bit_clocks,
    output wire [7:0]  adc_step_clocks
);
    reg [31:0] knobs [0:3];

    assign clock = crystal;
    assign locked = knobs[0][0];
    assign clock_hz = knobs[1];
    assign bit_clocks = knobs[2][15:0];
    assign adc_step_clocks = knobs[3][7:0];
endmodule

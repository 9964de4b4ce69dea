// A transmitter with two antennas, which quadprobe_core protects.
//
// One ADC strobe brings a frame from each antenna's four probes, at least 8 clocks after the last.
// A processor reaches the core's registers through a plain request and acknowledge bus.
module transmitter (
    input  wire         clk,
    input  wire         rst,
    input  wire         adc_strobe,
    input  wire [255:0] adc_samples,  // {Q, I} of antenna 0's probes 0 to 3, then antenna 1's
    input  wire         cpu_request,  // one clock; the next may follow cpu_done
    input  wire         cpu_write,
    input  wire [11:0]  cpu_address,
    input  wire [31:0]  cpu_wdata,
    output wire [31:0]  cpu_rdata,
    output wire         cpu_done,
    output wire         cpu_irq,
    input  wire         key,
    output wire [1:0]   amplifier_on
);
    reg [255:0] samples;
    reg [2:0]   index;
    reg         sending;

    always @(posedge clk) begin
        samples <= adc_strobe ? adc_samples : samples >> 32;
        index   <= adc_strobe ? 3'd0 : index + 3'd1;
        sending <= !rst && (adc_strobe || (sending && index != 3'd7));
    end

    reg  writing, reading;
    wire write_taken, read_taken, written, read;

    always @(posedge clk) begin
        writing <= !rst && (cpu_request ? cpu_write : writing && !write_taken);
        reading <= !rst && (cpu_request ? !cpu_write : reading && !read_taken);
    end
    assign cpu_done = written || read;

    wire [1:0] permit;
    assign amplifier_on = {2{key}} & permit;

    quadprobe_core core (
        .clk(clk),
        .rst(rst),
        .s_axis_tdata(samples[31:0]),
        .s_axis_tvalid(sending),
        .s_axis_tready(),
        .s_axis_tlast(index[1:0] == 2'd3),
        .s_axis_tid({5'd0, index[2]}),
        // The processor polls for results, so the stream is drained and not used.
        .m_axis_tdata(),
        .m_axis_tvalid(),
        .m_axis_tready(1'b1),
        .m_axis_tlast(),
        .m_axis_tid(),
        .s_axil_awaddr(cpu_address),
        .s_axil_awvalid(writing),
        .s_axil_awready(write_taken),
        .s_axil_wdata(cpu_wdata),
        .s_axil_wstrb(4'hf),
        .s_axil_wvalid(writing),
        .s_axil_wready(),
        .s_axil_bresp(),
        .s_axil_bvalid(written),
        .s_axil_bready(1'b1),
        .s_axil_araddr(cpu_address),
        .s_axil_arvalid(reading),
        .s_axil_arready(read_taken),
        .s_axil_rdata(cpu_rdata),
        .s_axil_rresp(),
        .s_axil_rvalid(read),
        .s_axil_rready(1'b1),
        .irq(cpu_irq),
        .permit(permit)
    );
endmodule

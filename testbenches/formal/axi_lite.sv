// The AXI4-Lite handshakes, for any master that keeps the rules and any register behaviour.

wire f_write_taken = s_axil_awvalid && s_axil_awready;
wire f_read_taken = s_axil_arvalid && s_axil_arready;

// Transactions taken and not yet answered, and register writes made for the open one.
reg [1:0] f_writes = 0, f_reads = 0, f_strobes = 0;
// Clocks that an open transaction has waited for its response while nothing was busy.
reg [3:0] f_waited = 0;

always @(posedge clk) begin
    f_writes <= f_writes + f_write_taken - (s_axil_bvalid && s_axil_bready);
    f_reads <= f_reads + f_read_taken - (s_axil_rvalid && s_axil_rready);
    f_strobes <= f_write_taken ? 0 : f_strobes + write;
    f_waited <= open && !busy && !s_axil_bvalid && !s_axil_rvalid ? f_waited + 1 : 0;
    if (rst) {f_writes, f_reads, f_strobes, f_waited} <= 0;

    if (f_running) begin
        if ($past(s_axil_awvalid && !s_axil_awready)) assume (s_axil_awvalid && $stable(s_axil_awaddr));
        if ($past(s_axil_wvalid && !s_axil_wready))
            assume (s_axil_wvalid && $stable(s_axil_wdata) && $stable(s_axil_wstrb));
        if ($past(s_axil_arvalid && !s_axil_arready)) assume (s_axil_arvalid && $stable(s_axil_araddr));

        // A response waits, unchanged, until it is taken.
        if ($past(s_axil_bvalid && !s_axil_bready)) assert (s_axil_bvalid && $stable(s_axil_bresp));
        if ($past(s_axil_rvalid && !s_axil_rready))
            assert (s_axil_rvalid && $stable(s_axil_rdata) && $stable(s_axil_rresp));
        // The registers see the address and data of the handshake.
        if (s_axil_awready) assert (s_axil_awvalid && s_axil_wvalid && address == s_axil_awaddr && data == s_axil_wdata);
        if (s_axil_arready) assert (s_axil_arvalid && address == s_axil_araddr);
        if ($past(open)) assert ($stable(address));
        // Data that is too large becomes all ones before the write, and otherwise stays.
        if ($past(open)) assert (data == ($past(write_decoded_line[1] && oversized) ? ~32'd0 : $past(data)));

        cover ($past(s_axil_bvalid && !s_axil_bready) && s_axil_bready && s_axil_bresp == 0);
        cover ($past(s_axil_rvalid && !s_axil_rready) && s_axil_rready && s_axil_rresp == 2);
    end
    if (f_after_reset) assert (!s_axil_bvalid && !s_axil_rvalid);

    // One response for each request, after it and soon; an OKAY means one register write.
    assert (s_axil_awready == s_axil_wready);
    assert (f_writes + f_reads <= 3'd1);
    if (s_axil_bvalid) assert (f_writes == 1 && f_strobes == (s_axil_bresp == 0));
    if (s_axil_rvalid) assert (f_reads == 1);
    assert (f_waited <= 6);

    // For the induction: an open transaction is in exactly one stage.
    assert (f_writes == 3'd0 + write_decoded_line[0] + write_decoded_line[1] + written_line[0] + written_line[1] + settling + s_axil_bvalid);
    assert (f_reads == 3'd0 + read_decoded_line[0] + read_decoded_line[1] + s_axil_rvalid);
    assert (open == 3'd0 + f_writes + f_reads + s_axil_awready + s_axil_arready);
    assert (write == (written_line[0] && !failed));
    if (write_decoded_line != 0 || written_line[0]) assert (f_strobes == 0);
    if (written_line[1] || settling) assert (f_strobes == !failed);
end

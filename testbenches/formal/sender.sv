// The result stream's handshake: whatever the back-pressure, each result that leaves a queue is
// sent once and unchanged.

reg [1:0] f_unsent = 0;

always @(posedge clk) begin
    f_unsent <= rst ? 0 : f_unsent + (take != 0) - (m_axis_tvalid && m_axis_tready);

    // A core without paths 4 and 5 never has a result of theirs.
    assume (candidates >> number_mask <= 1);

    if (f_running) begin
        if ($past(m_axis_tvalid && !m_axis_tready))
            assert (m_axis_tvalid && $stable(m_axis_tdata) && $stable(m_axis_tid));
        // It takes only from a queue with a result, and sends what that queue gave.
        assert ((take & ~$past(candidates)) == 0);
        if ($past(take) != 0) assert ($past(take) == 8'd1 << source);
        if ($past(loading)) assert (m_axis_tvalid && m_axis_tdata[63:0] == $past(read_value0));
        // A snapshot never uses a clock in which the queue is read for the stream.
        assert (!(copying && loading));

        cover ($past(m_axis_tvalid && !m_axis_tready) && m_axis_tready && m_axis_tdata[263:262] == 3);
        cover ($past(wanted && take != 0) && wanted);
    end
    if (f_after_reset) assert (!m_axis_tvalid);

    assert (m_axis_tlast);
    assert (f_unsent == 2'd0 + loading + m_axis_tvalid);
    assert (3'd0 + (take != 0) + loading + m_axis_tvalid <= 1);
    if (take != 0) assert (take == 8'd1 << served);
end

// Plays script.hex to quadprobe_core and writes transcript.txt; script.rs and transcript.rs give
// the formats. With +nets it also dumps every net of the core as reset leaves it.
module player;
    parameter CHANNELS = 1;
    localparam IDLE = 1, BEAT = 2, WRITE = 3, READ = 4, PINS = 5;
    // No register access takes a tenth of this.
    localparam PATIENCE = 2000;

    reg clk = 0, rst = 1;
    reg [31:0] s_axis_tdata = 0, s_axil_wdata = 0;
    reg [11:0] s_axil_awaddr = 0, s_axil_araddr = 0;
    reg [5:0] s_axis_tid = 0;
    reg s_axis_tvalid = 0, s_axis_tlast = 0;
    reg s_axil_awvalid = 0, s_axil_wvalid = 0, s_axil_arvalid = 0;
    wire [3:0] s_axil_wstrb = 4'hf;
    wire m_axis_tready = 1, s_axil_bready = 1, s_axil_rready = 1;

    wire [319:0] m_axis_tdata;
    wire [31:0] s_axil_rdata;
    wire [5:0] m_axis_tid;
    wire [1:0] s_axil_bresp, s_axil_rresp;
    wire [CHANNELS-1:0] permit;
    wire s_axis_tready, m_axis_tvalid, m_axis_tlast, irq;
    wire s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid;

    // Only some cores have these two ports.
    wire [7:0] fault = 0;
    wire permit_all;

    quadprobe_core core (.*);

    wire unknown = ^{
        m_axis_tdata, s_axil_rdata, m_axis_tid, s_axil_bresp, s_axil_rresp, permit,
        s_axis_tready, m_axis_tvalid, m_axis_tlast, irq,
        s_axil_awready, s_axil_wready, s_axil_bvalid, s_axil_arready, s_axil_rvalid
    } === 1'bx;

    integer script, transcript, clock = 0, deadline;
    reg [51:0] step;
    reg [3:0] kind;
    reg [15:0] address;
    reg [31:0] data;
    reg answered;

    task give_up(input string cause);
        begin
            $fdisplay(transcript, "%0x fault %s", clock, cause);
            $finish;
        end
    endtask

    // Outputs are read just before the rising edge, and inputs change at the falling one.
    task tick;
        reg aw, w, ar;
        begin
            #4;
            if (!rst && unknown) give_up("an output is X or Z");
            if (!rst && m_axis_tvalid) $fdisplay(transcript, "%0x result %x", clock, m_axis_tdata);
            if (!rst && s_axil_bvalid) $fdisplay(transcript, "%0x write %x", clock, s_axil_bresp);
            if (!rst && s_axil_rvalid)
                $fdisplay(transcript, "%0x read %x %x", clock, s_axil_rresp, s_axil_rdata);
            answered = s_axil_bvalid || s_axil_rvalid;
            {aw, w, ar} = {s_axil_awready, s_axil_wready, s_axil_arready};
            #1 clk = 1;
            #5 clk = 0;
            if (aw) s_axil_awvalid = 0;
            if (w) s_axil_wvalid = 0;
            if (ar) s_axil_arvalid = 0;
            s_axis_tvalid = 0;
            clock = clock + 1;
        end
    endtask

    task await_answer;
        begin
            deadline = clock + PATIENCE;
            do tick; while (!answered && clock < deadline);
            if (!answered) give_up("a register access has no answer");
        end
    endtask

    initial begin
        script = $fopen("script.hex", "r");
        transcript = $fopen("transcript.txt", "w");
        tick;
        rst = 0;
        if ($test$plusargs("nets")) begin
            $dumpfile("nets.vcd");
            $dumpvars(0, core);
            #1 $dumpoff;
        end
        tick;
        while ($fscanf(script, "%x", step) == 1) begin
            {kind, address, data} = step;
            case (kind)
                IDLE: repeat (data) tick;
                BEAT: begin
                    {s_axis_tvalid, s_axis_tlast, s_axis_tid, s_axis_tdata} = {1'b1, address[6:0], data};
                    tick;
                end
                WRITE: begin
                    {s_axil_awvalid, s_axil_wvalid} = 2'b11;
                    {s_axil_awaddr, s_axil_wdata} = {address[11:0], data};
                    await_answer;
                end
                READ: begin
                    {s_axil_arvalid, s_axil_araddr} = {1'b1, address[11:0]};
                    await_answer;
                end
                PINS: $fdisplay(transcript, "%0x pins %x %x", clock, permit, irq);
            endcase
        end
        $finish;
    end
endmodule

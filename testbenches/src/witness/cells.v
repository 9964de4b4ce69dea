// The ECP5 cells that Yosys maps to, in the modes that it and the down-converter use. netlist.rs expands the lists
// of names.

module LUT4 (input A, B, C, D, output Z);
    parameter [15:0] INIT = 0;
    assign Z = INIT[{D, C, B, A}];
endmodule

module PFUMX (input ALUT, BLUT, C0, output Z);
    assign Z = C0 ? ALUT : BLUT;
endmodule

module L6MUX21 (input D0, D1, SD, output Z);
    assign Z = SD ? D1 : D0;
endmodule

// Two bits of a carry chain. A bit's table says whether it passes the carry on, and the table's first
// quarter what it sends otherwise.
module CCU2C (input CIN, A0, B0, C0, D0, A1, B1, C1, D1, output S0, S1, COUT);
    parameter [15:0] INIT0 = 0, INIT1 = 0;
    parameter INJECT1_0 = "YES", INJECT1_1 = "YES";
    localparam ADDS0 = INJECT1_0 == "NO", ADDS1 = INJECT1_1 == "NO";
    wire pass0 = INIT0[{D0, C0, B0, A0}], pass1 = INIT1[{D1, C1, B1, A1}];
    wire carry = pass0 ? CIN : ADDS0 & INIT0[{B0, A0}];
    assign COUT = pass1 ? carry : ADDS1 & INIT1[{B1, A1}];
    assign S0 = pass0 ^ (ADDS0 & CIN), S1 = pass1 ^ (ADDS1 & carry);
endmodule

// With a rising clock and a synchronous reset, which overrides the enable.
module TRELLIS_FF (input CLK, LSR, CE, DI, output reg Q);
    parameter CEMUX = "1", LSRMUX = "LSR", REGSET = "RESET", CLKMUX = "", SRMODE = "", GSR = "";
    localparam FIRST = REGSET == "SET";
    wire enabled = CEMUX == "1" || (CE ^ (CEMUX == "INV"));
    wire next = LSR ^ (LSRMUX == "INV") ? FIRST : enabled ? DI : Q;
    initial Q = FIRST;
    // Most flip-flops rest most of the time, and a waiting process costs nothing.
    always begin
        wait (next !== Q);
        @(posedge CLK) Q <= next;
    end
endmodule

module TRELLIS_DPR16X4 (input [3:0] DI, WAD, RAD, input WRE, WCK, output [3:0] DO);
    parameter [63:0] INITVAL = 0;
    parameter WREMUX = "WRE", WCKMUX = "";
    reg [63:0] words = INITVAL;
    assign DO = words[4 * RAD +: 4];
    always @(posedge WCK) if (WRE ^ (WREMUX == "INV")) words[4 * WAD +: 4] <= DI;
endmodule

module MULT18X18D (
    input %A:18%, %B:18%, %C:18%, SIGNEDA, SIGNEDB, SOURCEA, SOURCEB, CLK0, CE0, RST0,
    output %P:36%
);
    parameter [31:0] REG_INPUTA_CLK = "NONE", REG_INPUTB_CLK = "NONE", REG_OUTPUT_CLK = "NONE";
    wire signed [18:0] a = {SIGNEDA & A17, %A:18%};
    wire signed [18:0] b = {SIGNEDB & B17, %B:18%};
    reg signed [18:0] held_a = 0, held_b = 0;
    reg [35:0] held = 0;
    wire signed [35:0] product =
        (REG_INPUTA_CLK == "CLK0" ? held_a : a) * (REG_INPUTB_CLK == "CLK0" ? held_b : b);
    always @(posedge CLK0) if (CE0) {held_a, held_b, held} <= RST0 ? 0 : {a, b, product};
    assign {%P:36%} = REG_OUTPUT_CLK == "CLK0" ? held : product;
endmodule

// 1024 rows of two 9-bit bytes. A port reads in the clocks that it does not write. A width of 4 or less leaves out the ninth bits.
// A width of 36 joins the data pins of both ports, and then port B reads.
module DP16KD (
    input %DIA:18%, %ADA:14%, %CSA:3%, CEA, OCEA, CLKA, WEA, RSTA,
    input %DIB:18%, %ADB:14%, %CSB:3%, CEB, OCEB, CLKB, WEB, RSTB,
    output %DOA:18%, %DOB:18%
);
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18;
    parameter REGMODE_A = "", REGMODE_B = "", WRITEMODE_A = "", WRITEMODE_B = "";
    parameter CSDECODE_A = "", CSDECODE_B = "", CLKAMUX = "", CLKBMUX = "";
    parameter RESETMODE = "", ASYNC_RESET_RELEASE = "", GSR = "";
    parameter [319:0] %INITVAL = 0%;

    wire [35:0] in = {%DIB:18%, %DIA:18%};
    wire [13:0] address_a = {%ADA:14%}, address_b = {%ADB:14%};
    reg [35:0] out_a = 0, out_b = 0, late_b = 0;
    always @(posedge CLKB) if (OCEB) late_b <= out_b;
    assign {%DOA:18%} = DATA_WIDTH_B == 36 ? out_b[17:0] : out_a[17:0];
    assign {%DOB:18%} = REGMODE_B == "OUTREG" ? late_b[17:0]
        : DATA_WIDTH_B == 36 ? out_b[35:18] : out_b[17:0];

    reg [20479:0] first = {%INITVAL%};
    reg [17:0] rows [0:1023];
    integer n;
    initial for (n = 0; n < 1024; n = n + 1) rows[n] = first[20 * n +: 18];

    // Where bit `index` of the addressed word lies, as 18 * row + column.
    function integer place(input integer width, input [13:0] address, input integer index);
        integer bytewise;
        begin
            bytewise = (address & -width) + index;
            if (width >= 9) place = (address / 8 & -(width / 9)) * 9 + index;
            else place = bytewise + bytewise / 8;
        end
    endfunction

    function [35:0] word(input integer width, input [13:0] address);
        integer index, at;
        begin
            word = 0;
            for (index = 0; index < width; index = index + 1) begin
                at = place(width, address, index);
                word[index] = rows[at / 18][at - at / 18 * 18];
            end
        end
    endfunction

    // From a width of 18 the low address pins enable the bytes.
    task store(input integer width, input [13:0] address, input [35:0] data);
        integer index, at;
        for (index = 0; index < 36; index = index + 1) if (index < width) begin
            at = place(width, address, index);
            if (width < 18 || address[index / 9]) rows[at / 18][at - at / 18 * 18] <= data[index];
        end
    endtask

    always @(posedge CLKA) if (CEA) begin
        if (WEA) store(DATA_WIDTH_A, address_a, in);
        else out_a <= RSTA ? 0 : word(DATA_WIDTH_A, address_a);
    end

    always @(posedge CLKB) if (CEB) begin
        if (WEB) store(DATA_WIDTH_B, address_b, in >> 18);
        else out_b <= RSTB ? 0 : word(DATA_WIDTH_B, address_b);
    end
endmodule

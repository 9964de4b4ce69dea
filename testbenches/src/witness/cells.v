// The two ECP5 cells that Yosys has no model of, in the modes that it uses them in. netlist.rs
// expands the lists of names.

module MULT18X18D (
    input %A:18%, %B:18%, %C:18%, SIGNEDA, SIGNEDB, SOURCEA, SOURCEB,
    output %P:36%
);
    wire signed [18:0] a = {SIGNEDA & A17, %A:18%};
    wire signed [18:0] b = {SIGNEDB & B17, %B:18%};
    wire signed [35:0] product = a * b;
    assign {%P:36%} = product;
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
    reg [35:0] out_a = 0, out_b = 0;
    assign {%DOA:18%} = DATA_WIDTH_B == 36 ? out_b[17:0] : out_a[17:0];
    assign {%DOB:18%} = DATA_WIDTH_B == 36 ? out_b[35:18] : out_b[17:0];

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
        for (index = 0; index < width; index = index + 1) begin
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

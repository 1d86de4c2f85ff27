// A 640x480 design as a course might write it, with a parameter for each usual mistake.
`timescale 1ns / 1ps
module bench;
    parameter LAST_H = 799;     // 800 makes a line too long
    parameter LAST_V = 524;     // 520 is the shorter frame that some manuals give
    parameter BLANKS = 1;       // 0 leaves the colour on during blanking
    parameter LATE = 0;         // 1 delays the colour, and not sync or blanking
    parameter HOLE = 0;         // 1 leaves a square undriven
    parameter WOBBLE = 0;       // 1 makes every other line longer
    parameter EARLY = 0;        // 1 registers sync half a pixel after the colour
    parameter TEXT = 0;         // 1 prints lines in place of a dump

    reg clk = 0;
    always #20 clk = !clk;

    // Starting near the vertical pulse keeps the simulation short.
    reg [9:0] x = 0, y = 487;
    always @(posedge clk)
        if (x == LAST_H + (WOBBLE & y[0])) begin
            x <= 0;
            y <= y == LAST_V ? 0 : y + 1;
        end else x <= x + 1;

    wire [2:0] now = x[5:3] + y[6:4] + 1;
    reg [2:0] delayed = 0;
    always @(posedge clk) delayed <= now;

    wire [1:0] sync = {!(x >= 656 && x < 752), !(y >= 490 && y < 492)};
    reg [1:0] held = 3;
    always @(negedge clk) held <= sync;

    wire VGA_HS, VGA_VS, VGA_R, VGA_G, VGA_B;
    assign {VGA_HS, VGA_VS} = EARLY ? held : sync;
    assign {VGA_R, VGA_G, VGA_B} = BLANKS && (x >= 640 || y >= 480) ? 0
        : HOLE && x[9:3] == 2 && y[9:3] == 3 ? 3'bz
        : LATE ? delayed : now;

    initial begin
        if (TEXT) $monitor("%0d ns: %b %b %b %b %b", $time, VGA_HS, VGA_VS, VGA_R, VGA_G, VGA_B);
        else begin
            $dumpfile("trace.vcd");
            $dumpvars(0, VGA_HS, VGA_VS, VGA_R, VGA_G, VGA_B);
        end
        #17_100_000 $finish;
    end
endmodule

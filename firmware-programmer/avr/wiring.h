/* Which pin of the ATmega328P goes where. Another wiring needs changes in this file only.
 *
 * An Arduino's D0-D7 are port D, D8-D13 are port B and A0-A5 are port C. */
#pragma once

/* The 74HC595s. Their three inputs share a port, so that one store can move two of them. */
#define SHIFT_PORT PORTD
#define SHIFT_DDR DDRD
#define SER_BIT 2
#define SRCLK_BIT 3
#define RCLK_BIT 4

/* The registers hold one 16-bit word: the address, with /OE above it. */
#define ADDRESS_BITS 15
#define OUTPUT_DISABLE 0x8000u

#define WE_PORT PORTB
#define WE_DDR DDRB
#define WE_BIT 5

/* Runs of neighbouring pins: X(the chip's first data bit, how many, port, the port's first bit) */
#define DATA_PINS(X) X(0, 3, D, 5) X(3, 5, B, 0)

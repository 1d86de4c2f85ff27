#include "bus.h"

#include <avr/io.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "wiring.h"

#define INLINE static inline __attribute__((always_inline))

INLINE uint8_t move_bits(uint8_t byte, uint8_t count, uint8_t from, uint8_t to) {
    uint8_t moved = from > to ? byte >> (from - to) : byte << (to - from);
    return moved & (_BV(count) - 1) << to;
}

/* A byte spread over the ports. Constant arguments fold away. */
struct ports {
    uint8_t B, C, D;
};

INLINE struct ports spread(uint8_t byte) {
    struct ports ports = {0, 0, 0};
#define X(bit, count, port, pin) ports.port |= move_bits(byte, count, bit, pin);
    DATA_PINS(X)
#undef X
    return ports;
}

#define SET_PORT(kind, port, ports) \
    if (spread(0xFF).port) kind##port = (kind##port & ~spread(0xFF).port) | ports.port

/* Sets the data pins' bits in the PORT or DDR registers. */
#define SET_DATA(kind, byte)               \
    do {                                   \
        struct ports ports = spread(byte); \
        SET_PORT(kind, B, ports);          \
        SET_PORT(kind, C, ports);          \
        SET_PORT(kind, D, ports);          \
    } while (0)

INLINE uint8_t sample(void) {
    uint8_t byte = 0;
#define X(bit, count, port, pin) byte |= move_bits(PIN##port, count, pin, bit);
    DATA_PINS(X)
#undef X
    return byte;
}

/* Shifting is most of the time that a read or a load takes. A bit is one store to the port, with both
 * clocks low, and a rise of SRCLK. The stores for a word's upper byte can be worked out once for a run. */
struct stores {
    uint8_t of_bit[8];
};

#define EACH_BIT(X) X(7) X(6) X(5) X(4) X(3) X(2) X(1) X(0)
#define COPY_TO_SER(port, byte, bit) \
    __asm__("bst %1, %2\n\tbld %0, %3" : "+r"(port) : "r"(byte), "I"(bit), "I"(SER_BIT))

INLINE uint8_t with_clocks_low(void) {
    return SHIFT_PORT & ~(_BV(SRCLK_BIT) | _BV(RCLK_BIT));
}

INLINE void clock_in(uint8_t port) {
    SHIFT_PORT = port;
    SHIFT_PORT |= _BV(SRCLK_BIT);
}

INLINE struct stores prepare(uint8_t byte) {
    struct stores stores;
    uint8_t port = with_clocks_low();
#define X(bit)                    \
    COPY_TO_SER(port, byte, bit); \
    stores.of_bit[bit] = port;
    EACH_BIT(X)
#undef X
    return stores;
}

INLINE void shift_byte(uint8_t port, uint8_t byte) {
#define X(bit)                    \
    COPY_TO_SER(port, byte, bit); \
    clock_in(port);
    EACH_BIT(X)
#undef X
}

/* Fills the registers. Their outputs keep the word before until `latch`. */
INLINE void shift(struct stores upper, uint8_t lower) {
#define X(bit) clock_in(upper.of_bit[bit]);
    EACH_BIT(X)
#undef X
    shift_byte(upper.of_bit[0], lower);
}

INLINE void latch(void) {
    SHIFT_PORT |= _BV(RCLK_BIT);
}

/* Puts a word on the registers' outputs, and gives the slowest grade of chip time to follow. */
static void present(uint16_t word) {
    shift_byte(with_clocks_low(), word >> 8);
    shift_byte(with_clocks_low(), word);
    latch();
    _delay_us(0.5);
}

void bus_init(void) {
    SHIFT_DDR |= _BV(SER_BIT) | _BV(SRCLK_BIT) | _BV(RCLK_BIT);
    /* /OE falls first: the bootloader may have left /WE low, and its rise would be a write. */
    present(0);
    WE_PORT |= _BV(WE_BIT);
    WE_DDR |= _BV(WE_BIT);
}

uint8_t bus_peek(uint16_t address) {
    present(address);
    return sample();
}

void bus_read(uint16_t address, uint8_t *bytes, uint8_t count) {
    struct stores upper = prepare(address >> 8);
    uint8_t lower = address;
    shift(upper, lower);
    do {
        latch();
        /* The chip finds this byte while the next address goes in. */
        shift(upper, ++lower);
        *bytes++ = sample();
    } while (--count);
}

uint8_t bus_strobe(uint16_t address) {
    present(address | OUTPUT_DISABLE);
    return bus_peek(address);
}

void bus_take(uint16_t address) {
    present(address | OUTPUT_DISABLE);
    SET_DATA(DDR, 0xFF);
}

void bus_load(uint16_t address, const uint8_t *bytes, uint8_t count) {
    /* These stores also disturb the data pins of their port, which matters only while /WE is low. */
    struct stores upper = prepare((address | OUTPUT_DISABLE) >> 8);
    uint8_t lower = address;
    do {
        shift(upper, lower++);
        latch();
        SET_DATA(PORT, *bytes++);
        /* An AT28C16 allows a pulse of 1 us at most, so no interrupt may stretch it. */
        ATOMIC_BLOCK(ATOMIC_FORCEON) {
            WE_PORT &= ~_BV(WE_BIT);
            _delay_us(0.125);
            WE_PORT |= _BV(WE_BIT);
        }
    } while (--count);
}

void bus_release(void) {
    SET_DATA(DDR, 0);
    SET_DATA(PORT, 0);
}

void bus_sense(uint16_t address, struct levels levels[2]) {
    for (uint8_t enabled = 0; enabled < 2; enabled++) {
        bus_take(address);
        _delay_us(0.5);
        bus_release();
        present(enabled ? address : address | OUTPUT_DISABLE);
        levels[enabled].emptied = sample();
        SET_DATA(PORT, 0xFF);
        _delay_us(30);
        levels[enabled].pulled_up = sample();
        SET_DATA(PORT, 0);
    }
}

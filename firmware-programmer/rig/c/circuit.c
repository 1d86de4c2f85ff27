/* The breadboard: the Arduino's pins, the shift registers, and any faults in the wires. */
#include <sim_io.h>

#include "rig.h"

enum { PINB = 0x23, DDRB, PORTB, PIND = 0x29, DDRD, PORTD };
enum { SER = 1 << 2, SRCLK = 1 << 3, RCLK = 1 << 4, WE = 1 << 5 };

/* Each is a mask of lines. Of shorted lines, a low one wins. */
struct faults {
    unsigned low, high, shorted, swapped;
};

static avr_t *avr;
static struct faults address_faults, data_faults;
static uint8_t data_open;
static bool is_empty;
static long empty_reads; /* or -1, for lines that keep their charge */
static uint16_t shifted, latched;
static uint8_t control, charge;
static nanos last_activity;

static unsigned damage(const struct faults *faults, unsigned lines) {
    if ((lines & faults->shorted) != faults->shorted) lines &= ~faults->shorted;
    if (__builtin_popcount(lines & faults->swapped) == 1) lines ^= faults->swapped;
    return (lines & ~faults->low) | faults->high;
}

static uint8_t data_bits(int port_b, int port_d) {
    return avr->data[port_d] >> 5 | avr->data[port_b] << 3;
}

static void update(void) {
    static uint64_t before = -1;
    uint8_t levels = avr->data[PORTD] & avr->data[DDRD], rose = levels & ~control;
    control = levels;
    if (rose & RCLK) latched = shifted;
    if (rose & SRCLK) shifted = shifted << 1 | !!(levels & SER);

    /* The LED on D13 pulls /WE low when nothing drives it. */
    bool we = avr->data[PORTB] & avr->data[DDRB] & WE;
    uint8_t driven = data_bits(DDRB, DDRD), data = data_bits(PORTB, PORTD);
    uint64_t state = (uint64_t)we << 32 | (uint64_t)latched << 16 | driven << 8 | data;
    if (state == before) return;
    before = state;
    last_activity = now();
    charge = (charge & ~driven) | data;
    if (is_empty) return;
    uint16_t address = damage(&address_faults, latched & 0x7FFF);
    chip_set_pins((struct pins){address, latched >> 15, we, damage(&data_faults, charge) & ~data_open, driven});
}

static void write_register(avr_t *avr, avr_io_addr_t address, uint8_t value, void *unused) {
    (void)unused;
    if (address == PINB || address == PIND) avr->data[address + 2] ^= value;
    else avr->data[address] = value;
    update();
}

static uint8_t read_pins(avr_t *avr, avr_io_addr_t address, void *unused) {
    (void)unused;
    if (is_empty && empty_reads >= 0) charge = empty_reads;
    uint8_t output = 0, floating = is_empty || !chip_output(&output) ? 0xFF : data_open;
    charge = ((charge | data_bits(PORTB, PORTD)) & floating) | (output & ~floating);
    uint8_t byte = damage(&data_faults, charge);
    if (address == PIND) return byte << 5 | (avr->data[PORTD] & 0x1F);
    return byte >> 3 | (avr->data[PORTB] & 0xE0);
}

/* A reset lets go of the pins. The shift registers know nothing of it. */
static void on_reset(avr_io_t *unused) {
    (void)unused;
    avr->data[PORTB] = avr->data[DDRB] = avr->data[PORTD] = avr->data[DDRD] = 0;
    update();
}

void circuit_init(avr_t *core) {
    static avr_io_t module = {.kind = "breadboard", .reset = on_reset};
    avr = core;
    address_faults = (struct faults){option("address-low", 0), option("address-high", 0),
                                     option("address-shorted", 0), option("address-swapped", 0)};
    data_faults = (struct faults){option("data-low", 0), option("data-high", 0), option("data-shorted", 0),
                                  option("data-swapped", 0)};
    data_open = option("data-open", 0);
    is_empty = text_option("empty");
    empty_reads = option("empty", -1);
    shifted = latched = option("registers", 0);

    const int registers[] = {PINB, DDRB, PORTB, PIND, DDRD, PORTD};
    for (int i = 0; i < 6; i++) avr->io[AVR_DATA_TO_IO(registers[i])].w.c = write_register;
    avr->io[AVR_DATA_TO_IO(PINB)].r.c = avr->io[AVR_DATA_TO_IO(PIND)].r.c = read_pins;
    avr_register_io(avr, &module);
}

nanos circuit_last_activity(void) {
    return last_activity;
}

/* Frames over the serial port: COBS, a CRC-32 and a zero byte. Interrupts move the bytes. */
#pragma once

#include <stdint.h>

/* How many bytes of requests the host may have unanswered. */
#define LINK_WINDOW 511

#define LINK_CRC_SIZE 4

struct frame {
    uint8_t size;
    uint8_t bytes[140];
};

void link_init(void);

/* Decodes one more byte of the next request, if there is one. Call it while waiting. */
void link_work(void);

/* Waits for an undamaged request. It stays valid until the next call. */
const struct frame *link_receive(void);

/* Adds the CRC, for which `frame` must have room, and sends it. */
void link_send(struct frame *frame);

/* Ends whatever noise the host has received so far. */
void link_send_delimiter(void);

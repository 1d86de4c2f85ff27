/* CRC-32, as in zlib and Ethernet. */
#pragma once

#include <stdint.h>

#define CRC_START 0xFFFFFFFFul

/* What the register holds after a message and its own CRC. */
#define CRC_RESIDUE 0xDEBB20E3ul

/* Adds `count` bytes, at least one. The finished CRC is the complement of the result. */
uint32_t crc_add(uint32_t crc, const uint8_t *bytes, uint8_t count);

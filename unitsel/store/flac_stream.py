"""Joining FLAC frames that were encoded one by one into a stream that conforms to RFC 9639.

A stored frame has the number 0, but in a stream its number must be that of the frames before it.
The number is covered by the CRC-8 that ends the frame's header, and by the CRC-16 that ends the
frame. A CRC that starts from zero is linear, so the second is corrected without reading the audio:

    crc(new header + body) = crc(old header + body) + crc(old header ^ new header) x^(8 len(body))

where the arithmetic is that of polynomials over GF(2), modulo the CRC's generator.
"""

import struct
from collections.abc import Sequence
from functools import cache

BLOCK = 2048
"""The samples in a frame."""

RATE = 16000
"""What the frames' headers say. The voice's own rate makes no difference to FLAC."""

MOST_FRAMES = 128
"""In one stream. A higher number would not fit into the one byte that a stored header has."""

MAGIC = b"fLaC"
LAST_METADATA = 0x80

_NUMBER_AT, _HEADER_BYTES, _FOOTER_BYTES = 4, 6, 2
_CRC_8 = 0x107  # x^8 + x^2 + x + 1
_CRC_16 = 0x18005  # x^16 + x^15 + x^2 + 1


def flac_stream(frames: Sequence[bytes]) -> bytes:
    """A FLAC file of up to ``MOST_FRAMES`` stored frames."""
    numbered = (_numbered(frame, number) for number, frame in enumerate(frames))
    return b"".join([_stream_header(BLOCK * len(frames)), *numbered])


def _stream_header(samples: int) -> bytes:
    """The STREAMINFO block of mono 16-bit audio, with unknown frame sizes and no MD5 sum."""
    channels, bits = 1, 16
    layout = RATE << 44 | (channels - 1) << 41 | (bits - 1) << 36 | samples
    information = struct.pack(">HH6xQ16x", BLOCK, BLOCK, layout)
    return MAGIC + bytes([LAST_METADATA]) + len(information).to_bytes(3) + information


def _numbered(frame: bytes, number: int) -> bytes:
    header, header_change = _numbered_header(frame[:_HEADER_BYTES], number)
    body = frame[_HEADER_BYTES:-_FOOTER_BYTES]
    old_crc = int.from_bytes(frame[-_FOOTER_BYTES:])
    new_crc = old_crc ^ _product(header_change, _shift_by_bytes(len(body)))
    return header + body + new_crc.to_bytes(_FOOTER_BYTES)


@cache
def _numbered_header(old: bytes, number: int) -> tuple[bytes, int]:
    """The new header, and the CRC-16 of its difference from the old."""
    fields = old[:_NUMBER_AT] + bytes([number])
    new = fields + bytes([_remainder(int.from_bytes(fields) << 8, _CRC_8)])
    difference = int.from_bytes(old) ^ int.from_bytes(new)
    return new, _remainder(difference << 16, _CRC_16)


@cache
def _shift_by_bytes(count: int) -> int:
    """x^(8 count), modulo the generator of the CRC-16."""
    if count < 2:
        return 1 << 8 * count
    half = count // 2
    return _product(_shift_by_bytes(half), _shift_by_bytes(count - half))


def _product(a: int, b: int) -> int:
    """The product of two polynomials, modulo the generator of the CRC-16."""
    product = 0
    while a:
        lowest_term = a & -a
        product ^= b * lowest_term
        a ^= lowest_term
    return _remainder(product, _CRC_16)


def _remainder(polynomial: int, generator: int) -> int:
    while (excess := polynomial.bit_length() - generator.bit_length()) >= 0:
        polynomial ^= generator << excess
    return polynomial

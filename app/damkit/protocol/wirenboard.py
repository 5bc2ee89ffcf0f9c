"""The Wiren Board bootloader, as its vendor's open flasher (wb-mcu-fw-flasher) speaks to it."""

from damkit.protocol.line import Line

ENTER_KEEPING_LINE = 131
ENTER = 129  # for units without 131; the bootloader then runs at FACTORY_LINE
INFO_AT, INFO_BYTES = 0x1000, 32
DATA_AT, DATA_BYTES = 0x2000, 136
READABLE = (290, 330)
FACTORY_LINE = Line(9600, stop_bits=2)

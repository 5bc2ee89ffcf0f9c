"""Numbers and text in 16-bit registers."""

import ipaddress
import math
import struct
from collections.abc import Sequence
from enum import StrEnum

from damkit.protocol.pdu import to_bytes, to_registers

Raw = int | float | str


class Type(StrEnum):
    BIT = "bit"
    U16 = "u16"
    I16 = "i16"
    U32 = "u32"
    I32 = "i32"
    U64 = "u64"
    I64 = "i64"
    F32 = "f32"
    F64 = "f64"
    TEXT = "text"  # two characters a register
    CHARS = "chars"  # one character a register
    IPV4 = "ipv4"
    MAC = "mac"
    VERSION = "version"  # four bytes, shown dotted

    @property
    def numeric(self) -> bool:
        return self in _FORMATS

    @property
    def is_float(self) -> bool:
        return self in (Type.F32, Type.F64)

    @property
    def is_text(self) -> bool:
        return self in (Type.TEXT, Type.CHARS)

    @property
    def size(self) -> int:
        """Registers taken; text states its own length."""
        if self in _FORMATS:
            return struct.calcsize(">" + _FORMATS[self]) // 2
        return {Type.IPV4: 2, Type.MAC: 3, Type.VERSION: 2}.get(self, 1)

    @property
    def limits(self) -> tuple[float, float]:
        if self.is_float:
            top = 3.4e38 if self == Type.F32 else 1.7e308
            return -top, top
        span = 1 << 16 * self.size
        return (-span // 2, span // 2 - 1) if self.startswith("i") else (0, span - 1)


class Order(StrEnum):
    """Where the bytes of a value go; A is the most significant."""

    ABCD = "abcd"
    CDAB = "cdab"  # low word first
    BADC = "badc"  # bytes swapped in each word
    DCBA = "dcba"


_FORMATS = {
    Type.U16: "H",
    Type.I16: "h",
    Type.U32: "I",
    Type.I32: "i",
    Type.U64: "Q",
    Type.I64: "q",
    Type.F32: "f",
    Type.F64: "d",
}


def decode(registers: Sequence[int], kind: Type, order: Order = Order.ABCD) -> Raw:
    if kind == Type.BIT:
        return registers[0]
    if kind == Type.CHARS:
        return _text(bytes(register & 0xFF for register in registers))
    data = to_bytes(_reorder(registers, kind, order))
    if kind == Type.TEXT:
        return _text(data)
    if kind in (Type.IPV4, Type.VERSION):
        return ".".join(map(str, data))
    if kind == Type.MAC:
        return data.hex(":").upper()
    value: int | float = struct.unpack(">" + _FORMATS[kind], data)[0]
    return _shortest(value, data) if kind == Type.F32 else value


def encode(value: Raw, kind: Type, order: Order = Order.ABCD, size: int = 0) -> list[int]:
    """Registers for `value`; ValueError if the type cannot hold it. Text is padded to `size`."""
    if kind == Type.BIT:
        return [int(bool(value))]
    if kind.is_text:
        data = str(value).encode("ascii")
        per_register = 2 if kind == Type.TEXT else 1
        room = per_register * (size or math.ceil(len(data) / per_register))
        if len(data) > room:
            raise ValueError(value)
        data = data.ljust(room, b"\0")
        if kind == Type.CHARS:
            return list(data)
    elif kind in (Type.IPV4, Type.VERSION):
        data = ipaddress.IPv4Address(value).packed
    elif kind == Type.MAC:
        data = bytes.fromhex(str(value).replace(":", "").replace("-", ""))
        if len(data) != 6:
            raise ValueError(value)
    else:
        try:
            data = struct.pack(">" + _FORMATS[kind], value)
        except (struct.error, OverflowError) as error:
            raise ValueError(value) from error
    return _reorder(to_registers(data), kind, order)


def _reorder(registers: Sequence[int], kind: Type, order: Order) -> list[int]:
    words = list(registers)
    if order in (Order.CDAB, Order.DCBA) and not kind.is_text:
        words.reverse()
    if order in (Order.BADC, Order.DCBA):
        words = [word >> 8 | (word & 0xFF) << 8 for word in words]
    return words


def _text(data: bytes) -> str:
    characters = data.split(b"\0")[0].rstrip(b"\xff")
    return "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in characters).rstrip()


def _shortest(value: float, data: bytes) -> float:
    """The fewest digits that give the same 32 bits: 10.56, not 10.5600004196167."""
    for digits in (6, 7, 8):
        short = float(f"{value:.{digits}g}")
        if abs(short) <= Type.F32.limits[1] and struct.pack(">f", short) == data:
            return short
    return value

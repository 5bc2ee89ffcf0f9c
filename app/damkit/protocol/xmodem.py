"""XMODEM and YMODEM packets."""

import binascii

SOH, STX, EOT, ACK, NAK, CAN, CRC_REQUEST = (
    bytes([code]) for code in (0x01, 0x02, 0x04, 0x06, 0x15, 0x18, 0x43)
)
SHORT, LONG = 128, 1024
PADDING = b"\x1a"


def packet(number: int, data: bytes, size: int, padding: bytes = PADDING) -> bytes:
    body = data.ljust(size, padding)
    head = (SOH if size == SHORT else STX) + bytes([number & 0xFF, ~number & 0xFF])
    return head + body + binascii.crc_hqx(body, 0).to_bytes(2)


def with_checksum(crc_packet: bytes) -> bytes:
    """For a receiver that invites with NAK, and so knows no CRC."""
    return crc_packet[:-2] + bytes([sum(crc_packet[3:-2]) & 0xFF])


def header(name: str = "", size: int = 0) -> bytes:
    """YMODEM's block 0; with no name, the end of the batch. ST's receiver needs the space."""
    safe = "".join(
        char if (char.isascii() and char.isalnum()) or char in ".-" else "_" for char in name
    )
    return packet(0, f"{safe[-60:]}\0{size} ".encode() if name else b"", SHORT, b"\0")


def parse(data: bytes, *, checksum: bool = False) -> tuple[int, bytes] | None:
    """The number and contents of a sound packet."""
    size = {SOH: SHORT, STX: LONG}.get(data[:1])
    if size is None or len(data) < size + 4:
        return None
    sound = packet(data[1], body := data[3 : 3 + size], size)
    return (data[1], body) if data == (with_checksum(sound) if checksum else sound) else None

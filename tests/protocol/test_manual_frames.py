"""The example frames of the five manuals. Misprints are corrected where noted."""

import pytest

from damkit.protocol import framing, pdu
from damkit.protocol.codecs import Type, decode
from damkit.protocol.framing import Frame
from damkit.protocol.line import Framing
from damkit.protocol.pdu import Request, Table

COIL, DISCRETE, HOLDING, INPUT = Table
CD01 = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]
CURRENTS = "3F99999A 401CCCCD 40A33333 4141EB85 412570A4 4083D70A 40CDC28F 41AB70A4"
SAME = None  # the reply repeats the request

SERIAL = [
    # NS-2108MA 6.3.1. The manual prints the byte count in decimal, and the CRC to match.
    (pdu.read(HOLDING, 700, 16), "01 03 02BC 0010 845A", f"01 03 20 {CURRENTS} 4B0B"),
    # DAM0404-YD, lists 4 and 5
    (pdu.read(COIL, 0, 4), "FE 01 0000 0004 29C6", "FE 01 01 00 619C"),
    (pdu.write(COIL, 0, [1]), "FE 05 0000 FF00 9835", SAME),
    (pdu.write(COIL, 0, [0]), "FE 05 0000 0000 D9C5", SAME),
    (pdu.write(COIL, 1, [1]), "FE 05 0001 FF00 C9F5", SAME),
    (pdu.write(COIL, 1, [0]), "FE 05 0001 0000 8805", SAME),
    (pdu.write(COIL, 2, [1]), "FE 05 0002 FF00 39F5", SAME),
    (pdu.write(COIL, 2, [0]), "FE 05 0002 0000 7805", SAME),
    (pdu.write(COIL, 3, [1]), "FE 05 0003 FF00 6835", SAME),
    (pdu.write(COIL, 3, [0]), "FE 05 0003 0000 29C5", SAME),
    (pdu.read(DISCRETE, 0, 4), "FE 02 0000 0004 6DC6", "FE 02 01 00 919C"),
    (pdu.read(DISCRETE, 0, 4), "FE 02 0000 0004 6DC6", "FE 02 01 01 505C"),
    # All on sets the unused bits, which damkit does not. The replies' CRC is misprinted.
    (
        Request(bytes.fromhex("0F0000000401FF")),
        "FE 0F 0000 0004 01 FF 31D2",
        "FE 0F 0000 0004 4007",
    ),
    (pdu.write(COIL, 0, [0] * 4), "FE 0F 0000 0004 01 00 7192", "FE 0F 0000 0004 4007"),
    # NDAM-9010 3.6.2. The reply to function 5 lacks a byte there.
    (pdu.read(INPUT, 0, 1), "01 04 0000 0001 31CA", "01 04 02 000F F934"),
    (pdu.read(DISCRETE, 0, 14), "01 02 0000 000E F9CE", "01 02 02 AC35 04AF"),
    (
        pdu.write(HOLDING, 32, [0xFF], multiple=True),
        "01 10 0020 0001 02 00FF E170",
        "01 10 0020 0001 0003",
    ),
    (pdu.write(COIL, 512, [1]), "01 05 0200 FF00 8D82", SAME),
    (pdu.write(COIL, 512, CD01), "01 0F 0200 000A 02 CD01 53A8", "01 0F 0200 000A D474"),
    (pdu.write(HOLDING, 96, [0x600]), "01 06 0060 0600 8A74", SAME),
]

# DAM-E3054, appendix 4.1 to 4.9, and NDAM-9010 table 3.2: PDUs only.
PDUS = [
    (pdu.read(COIL, 0x13, 0x13), "01 0013 0013", "01 03 CD6B05"),
    (pdu.read(HOLDING, 8, 1), "03 0008 0001", "03 02 000A"),
    (pdu.read(INPUT, 8, 1), "04 0008 0001", "04 02 000A"),
    (pdu.write(COIL, 5, [1]), "05 0005 FF00", SAME),
    (pdu.write(HOLDING, 8, [0x19]), "06 0008 0019", SAME),
    (pdu.write(COIL, 0x13, CD01), "0F 0013 000A 02 CD01", "0F 0013 000A"),
    (pdu.write(HOLDING, 1, [0x0A, 0x0102]), "10 0001 0002 04 000A 0102", "10 0001 0002"),
    (pdu.read_file(4, 1, 2), "14 07 06 0004 0001 0002", "14 06 05 06 0DFE 0020"),
    (pdu.write_file(4, 1, [0x0DFE, 0x20]), "15 0B 06 0004 0001 0002 0DFE 0020", SAME),
    (pdu.read(COIL, 0x4A1, 1), "01 04A1 0001", "81 02"),
]


def reply_in(text):
    (piece,), rest = framing.split_replies(bytes.fromhex(text), Framing.RTU)
    assert rest == b""
    return piece.frame.pdu


@pytest.mark.parametrize(("asked", "sent", "reply"), SERIAL)
def test_serial_examples(asked, sent, reply):
    data = bytes.fromhex(sent)
    assert framing.encode(Frame(data[0], asked.pdu), Framing.RTU) == data
    assert asked.fits(reply_in(reply or sent))


@pytest.mark.parametrize(("asked", "sent", "reply"), PDUS)
def test_pdu_examples(asked, sent, reply):
    assert asked.pdu == bytes.fromhex(sent)
    assert asked.fits(bytes.fromhex(reply or sent))


def test_ndam_examples_that_print_only_one_side():
    for request, sent in (
        (pdu.read(INPUT, 64, 8), "01 04 0040 0008 F018"),
        (pdu.read(HOLDING, 96, 5), "01 03 0060 0005 85D7"),
    ):
        assert framing.encode(Frame(1, request.pdu), Framing.RTU) == bytes.fromhex(sent)
    assert pdu.write(HOLDING, 96, [1, 2, 3, 4]).fits(reply_in("01 10 0060 0004 C1D4"))


def test_ndam_lrc():
    """3.4. The manual's bytes add up to 04, not to its 06. A sum of 06 does give its FA."""
    assert (
        framing.encode(Frame(2, bytes.fromhex("01000001")), Framing.ASCII) == b":0201000001FC\r\n"
    )
    assert (
        framing.encode(Frame(2, bytes.fromhex("01020001")), Framing.ASCII) == b":0201020001FA\r\n"
    )


def test_values_in_the_examples():
    cells = pdu.to_registers(bytes.fromhex(CURRENTS))
    currents = [decode(cells[i : i + 2], Type.F32) for i in range(0, 16, 2)]
    assert currents == [1.2, 2.45, 5.1, 12.12, 10.34, 4.12, 6.43, 21.43]
    assert decode([0x4128, 0xF5C3], Type.F32) == 10.56
    bits = pdu.read(DISCRETE, 0, 14).values(bytes.fromhex("0202AC35"))
    assert [n for n, bit in enumerate(bits) if bit] == [2, 3, 5, 7, 8, 10, 12, 13]
    assert pdu.read_file(4, 1, 2).values(bytes.fromhex("14060506 0DFE0020")) == [0x0DFE, 0x20]


@pytest.mark.parametrize(
    "misprint", ["FE 0F 0000 0004 D6C6", f"01 03 32 {CURRENTS} 530D", "01 05 0200 FF 8D82"]
)
def test_the_misprints_are_not_accepted(misprint):
    pieces, _ = framing.split_replies(bytes.fromhex(misprint), Framing.RTU)
    assert not any(piece.frame for piece in pieces)

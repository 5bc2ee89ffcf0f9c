"""Frames in words."""

import struct

from damkit.i18n import tr
from damkit.protocol.pdu import (
    EXCEPTION_FLAG,
    READ_FILE,
    TABLE_OF_FUNCTION,
    WRITE_FILE,
    Request,
    Table,
    request_size,
    to_registers,
)

_MOST_VALUES = 16


def hex_bytes(data: bytes) -> str:
    return data.hex(" ").upper()


def table_name(table: Table) -> str:
    return {
        Table.COIL: tr("coils"),
        Table.DISCRETE: tr("discrete inputs"),
        Table.HOLDING: tr("holding registers"),
        Table.INPUT: tr("input registers"),
    }[table]


def exception_name(code: int) -> str:
    names = {
        1: tr("illegal function"),
        2: tr("illegal register address"),
        3: tr("illegal value"),
        4: tr("device failure"),
        5: tr("accepted, still working"),
        6: tr("busy"),
        7: tr("negative acknowledgement"),
        8: tr("memory parity error"),
        10: tr("gateway has no path"),
        11: tr("no answer behind the gateway"),
    }
    return tr("exception {code:02X} ({name})", code=code, name=names.get(code, tr("unknown")))


def describe_request(pdu: bytes) -> str:
    function = pdu[0]
    if request_size(pdu) != len(pdu):
        return tr("Function {function}", function=function)
    if function in (READ_FILE, WRITE_FILE) and len(pdu) >= 9:
        file, record, count = struct.unpack(">HHH", pdu[3:9])
        place = tr(
            "file {file}, record {record}, {count} words", file=file, record=record, count=count
        )
        if function == READ_FILE:
            return tr("Read {place}", place=place)
        return tr("Write {place}: {values}", place=place, values=_listed(to_registers(pdu[9:])))
    if function not in TABLE_OF_FUNCTION:
        return tr("Function {function}", function=function)
    start, count = struct.unpack(">HH", pdu[1:5])
    if function in (5, 6):
        count, values = 1, [count if function == 6 else int(count > 0)]
    elif function == 15:
        values = [int.from_bytes(pdu[6:], "little") >> bit & 1 for bit in range(min(count, 17))]
    else:
        values = to_registers(pdu[6:])
    span = str(start) if count == 1 else f"{start}-{start + count - 1}"
    place = f"{table_name(TABLE_OF_FUNCTION[function])} {span}"
    if function <= 4:
        return tr("Read {place}", place=place)
    return tr("Write {place}: {values}", place=place, values=_listed(values))


def describe_reply(pdu: bytes, request: Request | None) -> str:
    if pdu[0] & EXCEPTION_FLAG and len(pdu) == 2:
        return tr("Refused: {cause}", cause=exception_name(pdu[1]))
    if pdu[0] in (5, 6, 15, 16, WRITE_FILE):
        return tr("Write acknowledged")
    if request and request.fits(pdu) and len(request.reply_head) > 1:
        return tr("Values: {values}", values=_listed(request.values(pdu)))
    return tr("Reply to function {function}", function=pdu[0])


def _listed(values: list[int]) -> str:
    more = " …" if len(values) > _MOST_VALUES else ""
    return " ".join(map(str, values[:_MOST_VALUES])) + more

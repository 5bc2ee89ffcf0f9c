"""A range of IP addresses, as a user types it."""

import re
import unicodedata
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network

from damkit.bus.ports import MODBUS_PORT
from damkit.errors import InputError
from damkit.i18n import tr

MAX_HOSTS = 1 << 16
_RANGE = re.compile(r"(?:tcp://)?(\d+(?:\.\d+){3})(?:/(\d+)|-(\d+(?:\.\d+){3}|\d+))(?::(\d+))?")


@dataclass(frozen=True)
class HostRange:
    text: str
    first: IPv4Address
    count: int
    port: int


def parse_range(text: str) -> HostRange | None:
    """192.168.2.0/24 or 192.168.2.10-90, with an optional :port. None if it is no range."""
    typed = unicodedata.normalize("NFKC", text).lower().replace(" ", "").replace("~", "-")
    if not (match := _RANGE.fullmatch(typed.replace("。", "."))):
        return None
    start, prefix, end, port = match.groups()
    try:
        if prefix:
            network = IPv4Network(f"{start}/{prefix}", strict=False)
            edge = network.num_addresses > 2
            first, last = network.network_address + edge, network.broadcast_address - edge
        else:
            first = IPv4Address(start)
            last = IPv4Address(end if "." in end else f"{start.rpartition('.')[0]}.{end}")
        if last < first or not 0 < int(port or MODBUS_PORT) <= 0xFFFF:
            raise ValueError(text)
    except ValueError:
        raise InputError(
            tr("'{text}' is not a range. Use 192.168.2.0/24 or 192.168.2.10-90.", text=text)
        ) from None
    count = int(last) - int(first) + 1
    if count > MAX_HOSTS:
        raise InputError(tr("'{text}' is more than a /16. Search a smaller range.", text=text))
    return HostRange(text, first, count, int(port or MODBUS_PORT))

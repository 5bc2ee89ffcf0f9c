"""Port names: listing them, and turning one into a link."""

import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from damkit.errors import InputError
from damkit.i18n import tr

DEMO = "demo"
DEMO_TCP = "demo-tcp"
MODBUS_PORT = 502
_HOST = re.compile(r"\d+(\.\d+){3}|localhost|(?!com\d+:)(\w[\w.-]+|\[[\da-f:]+\]):\d+", re.I)


@dataclass(frozen=True)
class PortInfo:
    name: str
    description: str


def is_demo(port: str) -> bool:
    return port in (DEMO, DEMO_TCP)


def is_network(port: str) -> bool:
    """Whether the far end, and not damkit, sets the line."""
    return port == DEMO_TCP or port.startswith(("tcp://", "udp://", "socket://"))


def list_ports() -> list[PortInfo]:
    from serial.tools.list_ports import comports

    ports = [
        PortInfo(port.device, "" if port.description == "n/a" else port.description)
        for port in comports()
    ]
    return sorted(ports, key=lambda port: natural_key(port.name))


def natural_key(name: str) -> list[str]:
    """Sorts COM9 before COM10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def normal_name(name: str) -> str:
    """One spelling for each port, so that no endpoint is opened twice."""
    name = name.strip()
    if not name or not name.isprintable():
        raise InputError(tr("Name a port, such as COM3, /dev/ttyUSB0 or tcp://192.168.2.80."))
    if _HOST.fullmatch(name):
        name = f"tcp://{name}"
    if "://" in name:
        scheme, host, port = endpoint(name)
        options = "?" + name.partition("?")[2] if scheme == "rfc2217" and "?" in name else ""
        return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}{options}"
    if match := re.fullmatch(r"(?:\\\\\.\\)?(com\d+):?", name, re.IGNORECASE):
        return match[1].upper()
    return name.lower() if name.lower() in (DEMO, DEMO_TCP) else name


def same_port(first: str, second: str) -> bool:
    """Whether two normal names are one port, as a by-id link and its device are."""
    if first.startswith("/") and second.startswith("/"):
        return Path(first).resolve() == Path(second).resolve()
    return first == second


def endpoint(url: str) -> tuple[str, str, int]:
    try:
        parts = urlsplit(url)
        port = MODBUS_PORT if parts.port is None and parts.scheme in ("tcp", "udp") else parts.port
        if parts.scheme in ("tcp", "udp", "socket", "rfc2217") and parts.hostname and port:
            return parts.scheme, parts.hostname, port
    except ValueError:
        pass
    raise InputError(
        tr(
            "{port} is not a port. Use tcp://host[:port], udp://host[:port], socket://host:port or "
            "rfc2217://host:port.",
            port=url,
        )
    )

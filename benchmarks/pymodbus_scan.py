"""The scan that one writes in ten lines: prints each address that answers."""

import contextlib
import logging
import sys

from pymodbus.client import ModbusSerialClient
from pymodbus.exceptions import ModbusException


def main(port: str) -> None:
    logging.disable()
    with ModbusSerialClient(port, baudrate=9600, timeout=0.1, retries=0) as client:
        for address in range(1, 248):
            with contextlib.suppress(ModbusException):
                client.read_holding_registers(0, device_id=address)
                print(address)  # an exception reply counts too


if __name__ == "__main__":
    main(sys.argv[1])

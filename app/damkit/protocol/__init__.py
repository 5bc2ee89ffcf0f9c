"""Modbus as bytes: no I/O and no clock."""

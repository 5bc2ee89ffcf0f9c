"""Find, watch, configure and upgrade Modbus I/O modules."""

__version__ = "1.0.0"

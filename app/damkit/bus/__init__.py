"""Links to serial ports and sockets, and one Bus on each."""

"""The service layer: what the window, the command line and scripts all call."""

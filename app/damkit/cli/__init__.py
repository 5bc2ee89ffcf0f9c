"""The command line: arguments in, a job, output."""

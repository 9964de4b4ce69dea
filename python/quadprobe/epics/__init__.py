"""An EPICS server for instruments: the command `quadprobe-ioc`."""

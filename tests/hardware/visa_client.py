"""Sends each argument after the port to a served board through PyVISA, and prints the replies."""

import sys

import pyvisa
from pyvisa.resources import MessageBasedResource


def main(port: str, *commands: str) -> None:
    board = pyvisa.ResourceManager("@py").open_resource(
        f"TCPIP::127.0.0.1::{port}::SOCKET", read_termination="\n", timeout=120_000
    )
    assert isinstance(board, MessageBasedResource)
    for command in commands:
        if "?" in command:
            print(board.query(command))
        else:
            board.write(command)


if __name__ == "__main__":
    main(*sys.argv[1:])

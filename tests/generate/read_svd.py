"""Prints the address of each register's last element, and the mask of each field."""

import sys
from xml.etree import ElementTree


def number(element, tag, default="0"):
    return int(element.findtext(tag, default), 0)


for register in ElementTree.parse(sys.argv[1]).iter("register"):
    name = register.findtext("name").removesuffix("[%s]")
    last = (number(register, "dim", "1") - 1) * number(register, "dimIncrement")
    print(name, number(register, "addressOffset") + last)
    for field in register.iter("field"):
        mask = (1 << number(field, "bitWidth")) - 1 << number(field, "bitOffset")
        print(f"{name}_{field.findtext('name')}", mask)

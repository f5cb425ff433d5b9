"""A configuration language, read into dataclasses: python configuration.py [FILE]"""

import json
import sys
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Annotated

import trail

PARSER = trail.compile(r"""
    config: servers=server*
    server: 'server' name=NAME '{' 'port' port=NUMBER [secure='secure'] routes=route* '}'
    route: method=('GET' | 'POST') path=STRING '->' handler=NAME ['timeout' timeout=NUMBER]

    NAME: /[a-z_]+/
    NUMBER: /[0-9]+(\.[0-9]+)?/
    STRING: /"([^"\\\n]|\\.)*"/
    %ignore A_WHITE+ | '#' /.*/
""")

SAMPLE = """
server shop {
    port 443 secure
    GET "/" -> home
    POST "/orders" -> place_order timeout 2.5  # the bank is slow
}
server status { port 8080 }
"""


class Method(Enum):
    GET = "GET"
    POST = "POST"


# A rule finds the class with its name, and a label the field with its name.
@dataclass
class Route:
    method: Method
    path: Annotated[str, json.loads]  # takes off the quotes
    handler: str
    timeout: float = 1.0


@dataclass
class Server:
    name: str
    port: int
    secure: bool
    routes: list[Route]


@dataclass
class Config:
    servers: list[Server]


def read_config(text: str, filename: str) -> Config:
    config: Config = trail.build(PARSER.parse(text, filename=filename), [Config, Server, Route])
    return config


def main(filename: str = "") -> None:
    try:
        config = read_config(Path(filename).read_text("utf-8") if filename else SAMPLE, filename)
    except trail.Error as error:  # it shows the line, with a caret
        sys.exit(str(error))
    for server in config.servers:
        print(f"{server.name}: {'https' if server.secure else 'http'} on port {server.port}")
        for route in server.routes:
            print(f"  {route.method.value} {route.path} -> {route.handler}, {route.timeout} s")


if __name__ == "__main__":
    main(*sys.argv[1:])

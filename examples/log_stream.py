"""Sums up a web server's log of any length: python log_stream.py [FILE], or - for a pipe."""

import io
import sys
from collections import Counter
from typing import BinaryIO

import trail

PARSER = trail.compile(r"""
    log: request*
    request: host=WORD WORD WORD TIME '"' method=WORD path=WORD WORD '"'
        status=NUMBER (size=NUMBER | '-') NEWLINE

    WORD: /[^\s"]+/
    TIME: /\[[^]\n]*\]/
    NUMBER: /[0-9]+/
    NEWLINE: /\r?\n/
    %ignore ' '
""")

SAMPLE = b"""\
192.0.2.1 - - [05/Mar/2025:10:00:01 +0000] "GET / HTTP/1.1" 200 5120
192.0.2.7 - - [05/Mar/2025:10:00:02 +0000] "GET /logo.png HTTP/1.1" 304 -
192.0.2.7 - - [05/Mar/2025:10:00:02 +0000] "GET /car
192.0.2.1 - - [05/Mar/2025:10:00:09 +0000] "POST /orders HTTP/1.1" 200 310
"""


def summarise(log: BinaryIO | str) -> None:
    statuses: Counter[str] = Counter()
    sent = 0
    for request in PARSER.stream(log, "request", recover=True):
        if request.errors:  # a bad line costs only itself
            print(f"line {request.line} is skipped: {request.errors[0].message}", file=sys.stderr)
            continue
        statuses[request["status"].text] += 1
        if size := request["size"]:
            sent += int(size.text)
    for status, count in sorted(statuses.items()):
        print(f"status {status}: {count}")
    print(f"{sent:,} bytes sent")


def main(filename: str = "") -> None:
    summarise(sys.stdin.buffer if filename == "-" else filename or io.BytesIO(SAMPLE))


if __name__ == "__main__":
    main(*sys.argv[1:])

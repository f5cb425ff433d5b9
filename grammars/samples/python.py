"""A little of everything."""

from dataclasses import dataclass


@dataclass
class Point:
    x: float
    y: float = 0.0


def describe(shape: object, /, *, digits: int = 2) -> str:
    match shape:
        case Point(x=0, y=0):
            return "the origin"
        case [Point() as first, *rest] if rest:
            return f"{len(rest) + 1} points from {first.x:.{digits}f}"
    return f"{shape!r} is no shape"  # soft keywords, f-strings and comments


print(*(describe(each) for each in (Point(0), [Point(1), Point(2)])), sep="\n")

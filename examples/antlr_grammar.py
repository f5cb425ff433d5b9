"""Uses an ANTLR grammar as it is, with nothing to generate: python antlr_grammar.py [FILE]"""

import math
import sys
from pathlib import Path

import trail

PARSER = trail.load(Path(__file__).with_name("Shapes.g4"))

SAMPLE = """\
circle pond 2;
// Without the path.
box lawn 3 + 2 * 4 by 5;
"""


class Area(trail.Transformer):
    """In place of a visitor. The grammar's `# Names` are kinds, and its `name=` are labels."""

    @trail.Transformer.with_labels
    def Constant(self, value: trail.Node) -> float:
        return float(value.text)

    @trail.Transformer.with_labels
    def Arithmetic(self, left: float, op: trail.Node, right: float) -> float:
        return left * right if op.text == "*" else left + right

    @trail.Transformer.with_labels
    def Circle(self, radius: float) -> float:
        return math.pi * radius**2

    @trail.Transformer.with_labels
    def Box(self, width: float, height: float) -> float:
        return width * height


def main(filename: str = "") -> None:
    source = Path(filename).read_text("utf-8") if filename else SAMPLE
    for shape in PARSER.parse(source, filename=filename)["shapes"]:
        notes = [comment.text for comment in shape.comments_before()]  # the hidden channel
        print(f"{shape['name'].text}: {Area().transform(shape):.1f}", *notes)


if __name__ == "__main__":
    main(*sys.argv[1:])

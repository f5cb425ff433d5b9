"""`x |> f` is `f(x)`. It binds as `|` does: looser than arithmetic, tighter than a comparison."""

from trail import Langlet, Node, quote

pipe = Langlet(
    "pipe",
    grammar="""
    bitwise_or: ... | value=bitwise_or '|>' function=bitwise_xor -> pipeline
    """,
)


@pipe.transform
def pipeline(node: Node) -> object:
    return quote("$function($value)", function=node["function"], value=node["value"])

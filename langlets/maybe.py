"""PEP 505's operators for what may be None: `a ?? b`, `a ??= b`, `a?.b` and `a?[b]`."""

from trail import Langlet, Node, fresh, hoist, quote

maybe = Langlet(
    "maybe",
    grammar="""
    power: ... | left=await_primary '??' right=factor -> coalesce
    simple_stmt: ... | target=single_target '??=' value=annotated_rhs -> coalescing_assignment
    primary: ... | value=primary '?.' name=NAME -> maybe_attribute
        | value=primary '?[' index=slices ']' -> maybe_item
    """,
)

TRAILERS = {
    "attributeref": "$value.$name",
    "subscription": "$value[$index]",
    "call": "$value($arguments)",
    "maybe_attribute": "$value.$name",
    "maybe_item": "$value[$index]",
}
UNPACKINGS = ("group", "tuple", "list", "star_targets", "starred_expression")


def is_target(node: Node) -> bool:
    while node.parent and node.parent.kind in UNPACKINGS:
        node = node.parent
    if node.parent is None:
        return False
    targets = node.parent["targets"] or [node.parent["target"]]
    return any(each is not None and each.start == node.start for each in targets)


@maybe.transform
def coalesce(node: Node) -> object:
    parts = {"t": fresh(), "left": node["left"], "right": node["right"]}
    return hoist(quote("$t = $left", **parts), quote("$right if $t is None else $t", **parts))


@maybe.transform(*TRAILERS)
def chain(node: Node) -> object:
    """From the last `?` on, all of `a?.b(c).d` is skipped for None. Brackets end a chain.

    The last link of a target is never skipped: `a?.b.c = 1` is `(a?.b).c = 1`.
    """
    links = [node]
    while links[-1].kind in TRAILERS and not links[-1].kind.startswith("maybe"):
        links.append(links[-1][0])
    if links[-1].kind not in TRAILERS or is_target(node):
        return None
    t = fresh()
    rest: object = t
    for link in reversed(links):
        parts = {label: link[label] for label in ("name", "index", "arguments")}
        rest = quote(TRAILERS[link.kind], value=rest, **parts)
    first = quote("$t = $value", t=t, value=links[-1]["value"])
    return hoist(first, quote("None if $t is None else $rest", t=t, rest=rest))


@maybe.transform
def coalescing_assignment(node: Node) -> object:
    """The parts of the target are evaluated once, and the value only if it is needed."""
    statements: list[object] = []

    def once(part: Node | None) -> object:
        if part is None:
            return None
        if part.kind == "slice":
            return quote(
                "$a:$b:$c", a=once(part["lower"]), b=once(part["upper"]), c=once(part["step"])
            )
        if part.kind == "slices":
            return quote("$items,", items=[once(item) for item in part["items"]])
        name, star = fresh(), part.kind == "starred_expression"
        statements.append(quote("$t = [$x]" if star else "$t = $x", t=name, x=part))
        return "*" * star + name

    target = node["target"]
    while target.kind == "group":
        target = target["value"]
    if target.kind != "NAME":
        parts = {"value": once(target["value"]), "index": once(target["index"])}
        target = quote(TRAILERS[target.kind], name=target["name"], **parts)
    test = quote("if $target is None:\n    $target = $value", target=target, value=node["value"])
    return hoist([*statements, test])

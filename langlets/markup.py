"""Markup inside Python: `<p class={kind}>Hello, {name}!</p>` is an expression."""

from langlets.elements import Markup, render
from trail import Langlet, Node, quote

markup = Langlet(
    "markup",
    grammar=r"""
    %import "markup" (element, content, attribute_value, TEXT, QUOTED)

    atom: ... | element
    content: ... | hole
    attribute_value: ... | hole

    hole: HOLE_START value=star_expressions '}'
    HOLE_START: /\{/
    %tight HOLE_START
    """,
)


@markup.transform
def element(node: Node) -> object:
    name, closing_name = node["name"], node["closing_name"]
    if closing_name and closing_name.text != name.text:
        message = f"</{closing_name.text}> does not close the <{name.text}> of line {name.line}"
        raise markup.error(closing_name, message)
    seen = set()
    for key in (each["name"] for each in node["attributes"]):
        if key.text in seen:
            raise markup.error(key, f"<{name.text}> has the attribute {key.text} already")
        seen.add(key.text)
    attributes = [
        quote("$name: $value", name=repr(each["name"].text), value=each["value"] or True)
        for each in node["attributes"]
    ]
    return quote(
        "$render($name, {$attributes}, [$content])"
        if closing_name
        else "$render($name, {$attributes})",
        render=render,
        name=repr(name.text),
        attributes=attributes,
        content=node["content"],
    )


@markup.transform
def hole(node: Node) -> object:
    return node["value"]


@markup.transform("TEXT", "QUOTED")
def written_out(token: Node) -> object:
    """What the program itself spells out is markup already, entities and all."""
    text = token.text if token.kind == "TEXT" else token.text[1:-1].replace('"', "&quot;")
    return quote("$Markup($text)", Markup=Markup, text=repr(text))

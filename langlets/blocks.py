"""Functions without names, of any number of lines: `def(x):` and a block, as an expression."""

from trail import Langlet, Node, fresh, hoist, quote

blocks = Langlet(
    "blocks",
    grammar="""
    expression: ... | anonymous_function
    anonymous_function: ['async'] 'def' '(' [parameters=parameters] ')' ['->' returns=expression]
        ':' body=indented_block
    indented_block: NEWLINE INDENT body=statement+ DEDENT -> block
    """,
)


@blocks.transform
def anonymous_function(node: Node) -> object:
    name = fresh("anonymous")
    definition = quote(
        "$keywords $name($parameters)$returns: $body",
        keywords="async def" if node[0].text == "async" else "def",
        name=name,
        parameters=node["parameters"],
        returns=node["returns"] and quote("-> $type", type=node["returns"]),
        body=node["body"],
    )
    return hoist(definition, name)

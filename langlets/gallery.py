"""A new statement, a new clause and a new token: repeat/until, `if x as m`, and 127.0.0.1."""

from ipaddress import AddressValueError, IPv4Address

from trail import Langlet, Node, quote

gallery = Langlet(
    "gallery",
    grammar="""
    compound_stmt: ... | repeat_stmt
    repeat_stmt: 'repeat' ':' body=block 'until' test=expression NEWLINE

    if_stmt: ... | 'if' test=binding ':' body=block [orelse=(elif_stmt | else_block)]
    elif_stmt: ... | 'elif' test=binding ':' body=block [orelse=(elif_stmt | else_block)]
    while_stmt: ... | 'while' test=binding ':' body=block [orelse=else_block]
    binding: value=expression 'as' name=NAME

    atom: ... | IPV4
    IPV4: A_DIGIT+ ('.' A_DIGIT+){3}
    """,
)


@gallery.transform
def repeat_stmt(node: Node) -> object:
    return quote(
        """
        while True:
            $body
            if $test:
                break
        """,
        body=node["body"],
        test=node["test"],
    )


@gallery.transform
def binding(node: Node) -> object:
    return quote("$name := $value", name=node["name"], value=node["value"])


@gallery.transform("IPV4")
def address(token: Node) -> object:
    try:
        IPv4Address(token.text)
    except AddressValueError as error:
        raise gallery.error(token, f"not an IPv4 address: {error}") from None
    return quote("$Address($text)", Address=IPv4Address, text=repr(token.text))

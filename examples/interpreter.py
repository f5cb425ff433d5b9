"""A small language that reports all of a program's errors at once: python interpreter.py [FILE]"""

import operator
import sys
from collections.abc import Iterator
from pathlib import Path

import trail

PARSER = trail.compile(r"""
    program: body=statement*
    ?statement: 'let' name=NAME '=' value=expression ';' -> let
        | 'print' value=expression ';' -> print
        | 'while' test=expression '{' body=statement* '}' -> while
    ?expression: left=expression op=('<' | '+' | '-' | '*') right=expression -> binary
        | '(' value=expression ')' -> group
        | NAME -> variable
        | NUMBER

    NAME: /[a-z]+/
    NUMBER: /[0-9]+/
    %reserved NAME: 'let' 'print' 'while'
    %nonassoc '<'
    %left '+' '-'
    %left '*'
    %ignore A_WHITE+
""")
OPERATORS = {"<": operator.lt, "+": operator.add, "-": operator.sub, "*": operator.mul}

GOOD = """\
let n = 1;
while n < 4 { print n * (n + 1); let n = n + 1; }
"""
BAD = """\
let width = 3
let area = width * (height + 1;
print area;
"""


def mistakes(tree: trail.Node) -> Iterator[tuple[int, int, str]]:
    """The syntax errors, and the names that are never set: a broken tree can be checked too."""
    for error in tree.errors:
        yield error.lineno or 0, error.offset or 0, error.message
    known = {let["name"].text for let in tree.find_all("let")}
    for variable in tree.find_all("variable"):
        if variable.text and variable.text not in known:  # one that recovery put in has no text
            yield variable.line, variable.column + 1, f"{variable.text} is never set"


def evaluate(node: trail.Node, variables: dict[str, int]) -> int:
    match node.kind:
        case "binary":
            left, right = evaluate(node["left"], variables), evaluate(node["right"], variables)
            return int(OPERATORS[node["op"].text](left, right))
        case "group":
            return evaluate(node["value"], variables)
        case "variable":
            return variables.get(node.text, 0)
    return int(node.text)


def execute(statements: list[trail.Node], variables: dict[str, int]) -> None:
    for statement in statements:
        match statement.kind:
            case "let":
                variables[statement["name"].text] = evaluate(statement["value"], variables)
            case "print":
                print(evaluate(statement["value"], variables))
            case "while":
                while evaluate(statement["test"], variables):
                    execute(statement["body"], variables)


def run(source: str, filename: str) -> bool:
    tree = PARSER.parse(source, recover=True)
    found = sorted(mistakes(tree))
    for line, column, message in found:
        print(f"{filename}:{line}:{column}: {message}", file=sys.stderr)
    if not found:
        execute(tree["body"], {})
    return not found


if __name__ == "__main__":
    if len(sys.argv) > 1:
        sys.exit(0 if run(Path(sys.argv[1]).read_text("utf-8"), sys.argv[1]) else 1)
    run(GOOD, "good")
    run(BAD, "bad")

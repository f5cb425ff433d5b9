"""What precedence and layout mean, worked out with no code of the engine's."""

import re


def yacc_reading(tokens, levels, roles):
    """The tree that yacc gives `e: e BINARY e | PREFIX e | e POSTFIX | '(' e ')' | 'n'`, as nested
    tuples; None for an error. `levels` gives an operator's level and associativity."""
    stack = []

    def reduce_before(token):
        """Whether the token may be shifted, once all that binds more tightly has been reduced."""
        while len(stack) > 1 and stack[-2] in levels:
            level, associativity = levels[stack[-2]]
            ahead = levels[token][0] if token in levels else -1
            if ahead == level and associativity == "nonassoc":
                return False
            if ahead > level or (ahead == level and associativity == "right"):
                break
            size = 3 if roles[stack[-2]] == "binary" else 2
            stack[-size:] = [tuple(stack[-size:])]
        return True

    for token in [*tokens, "$"]:
        has_operand = bool(stack) and isinstance(stack[-1], tuple)
        if has_operand == (token in "n(" or roles.get(token) == "prefix"):
            return None
        if has_operand and not reduce_before(token):
            return None
        if token == ")" and stack[-2:-1] != ["("]:
            return None
        stack.append(token)
        size = {"n": 1, ")": 3}.get(token, 2 * (roles.get(token) == "postfix"))
        if size:
            stack[-size:] = [tuple(stack[-size:])]
    return stack[0] if len(stack) == 2 else None


def with_explicit_layout(text):
    """The text with `;` for NEWLINE, `{` for INDENT and `}` for DEDENT, and without its blanks and
    comments; None if a line is indented to no enclosing level. Only round brackets count."""
    found, widths, depth = "", [0], 0
    for line in re.split(r"\r\n|\r|\n", text):
        content = line.partition("#")[0].replace(" ", "")
        if not content:
            continue
        width = len(line) - len(line.lstrip(" "))
        if depth <= 0 and width > widths[-1]:
            widths.append(width)
            found += "{"
        elif depth <= 0:
            if width not in widths:
                return None
            while widths[-1] != width:
                widths.pop()
                found += "}"
        depth += content.count("(") - content.count(")")
        found += content + ";" * (depth <= 0)
    return found + "}" * (len(widths) - 1)

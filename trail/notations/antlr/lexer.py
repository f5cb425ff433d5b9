"""A lexer's rules as terminals: their modes, their commands, and which of them are ignored."""

from __future__ import annotations

from trail.errors import GrammarError
from trail.grammar.expressions import Ref
from trail.grammar.model import DEFAULT_MODE, Command, Terminal
from trail.grammar.names import unknown
from trail.notations.antlr.bodies import TokenBody
from trail.notations.antlr.files import File, Written, options_in
from trail.notations.antlr.vocabulary import EOF, Vocabulary, is_fragment
from trail.tree.node import Node

_SWITCHES = {"mode": "mode", "pushMode": "push", "popMode": "pop"}
_TAKES_ARGUMENT = {
    **dict.fromkeys(("skip", "more", "popMode"), False),
    **dict.fromkeys(("type", "channel", "mode", "pushMode"), True),
}
_VISIBLE = ("DEFAULT_TOKEN_CHANNEL", "0")


def ignores_case(options: dict[str, Node], otherwise: bool) -> bool:
    value = options.get("caseInsensitive")
    return otherwise if value is None else value.text == "true"


class LexerReader:
    def __init__(self, file: File, vocabulary: Vocabulary) -> None:
        self._file = file
        self._vocabulary = vocabulary
        self._ignore_case = ignores_case(file.options, False)
        self.ignored: list[Ref] = []
        self.terminals = [self._terminal(rule) for rule in file.tokens.values()]

    def _terminal(self, rule: Written) -> Terminal:
        if rule.name == EOF:
            raise GrammarError("EOF is the end of the input, and cannot be defined", rule.place)
        *_, options, choice = rule.node
        own = options_in(options) if options.kind == "options" else {}
        reader = TokenBody(rule, self._vocabulary, ignores_case(own, self._ignore_case))
        written = list(choice.find_all("command"))
        for command in written:
            if len(choice) > 1 or command.parent != choice[0]:
                message = "commands end a whole rule: put its alternatives in brackets before '->'"
                raise GrammarError(message, reader.at(command))
        fragment = is_fragment(rule)
        return Terminal(
            rule.name,
            reader.choice(choice),
            fragment=fragment,
            mode="" if fragment or rule.mode == DEFAULT_MODE else rule.mode,
            commands=() if fragment else self._commands(rule, written),
            place=rule.place,
        )

    def _commands(self, rule: Written, written: list[Node]) -> tuple[Command, ...]:
        """Of skip, more and type only the last counts, as each just sets the token's type."""
        fate, made, hidden = "type", rule.name, False
        commands = []
        for node in written:
            verb, argument = self._checked(rule, node)
            if verb in _SWITCHES:
                commands.append(Command(_SWITCHES[verb], argument))
            elif verb == "channel":
                hidden = argument not in _VISIBLE
            else:
                fate, made = verb, argument or made
        if fate == "more":
            commands.append(Command("more"))
        elif made != rule.name:
            self._vocabulary.named(made, rule.place)
            commands.append(Command("type", Ref(made)))
        if hidden or fate == "skip":
            self.ignored.append(Ref(rule.name))
        elif fate == "type" and made != EOF:
            self._vocabulary.made.append(made)
        return tuple(commands)

    def _checked(self, rule: Written, node: Node) -> tuple[str, str]:
        file, place = self._file, rule.places.at(node.start)
        verb, argument = node[0].text, node[1].text if len(node) > 1 else ""
        verb = verb[0].lower() + verb[1:]  # ANTLR takes a capital too
        if verb not in _TAKES_ARGUMENT:
            raise unknown(f"there is no lexer command {verb!r}", verb, _TAKES_ARGUMENT, place)
        if _TAKES_ARGUMENT[verb] != bool(argument):
            raise GrammarError(f"{verb} takes {'no' if argument else 'an'} argument", place)
        what, known = "mode", file.modes
        if verb == "type" and argument.isdigit():
            raise GrammarError(f"Trail does not number tokens: write the name of {argument}", place)
        if verb == "type":
            what, known = "token", [*file.tokens, *file.declared, EOF]
        elif verb == "channel":
            what, known = (
                verb,
                [*file.channels, "HIDDEN", *_VISIBLE, *[argument] * argument.isdigit()],
            )
        elif argument.isdigit() and int(argument[:9]) < len(known):
            argument = known[int(argument)]
        if argument and argument not in known:
            raise unknown(f"there is no {what} {argument!r}", argument, known, place)
        return verb, argument

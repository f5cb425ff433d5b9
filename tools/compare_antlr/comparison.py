"""One grammar's examples through Trail, beside ANTLR's answers."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from time import process_time

import trail
from tools.compare_antlr.corpus import Entry
from tools.compare_antlr.oracle import Answer, Oracle, Refused
from tools.compare_antlr.trees import first_difference, flat, rules_of_aliases


@dataclass
class Outcome:
    """Times are for one pass over the examples, in which both sides still build their tables."""

    refusal: str = ""  # Trail's, of the grammar
    antlr_refusal: str = ""
    examples: int = 0
    characters: int = 0
    accepted: int = 0  # by ANTLR
    same_verdicts: int = 0
    same_trees: int = 0
    differences: list[str] = field(default_factory=list)
    load_seconds: float = 0.0
    trail_seconds: float = 0.0
    antlr_seconds: float = 0.0

    @property
    def agrees(self) -> bool:
        return not self.differences and (not self.refusal or bool(self.antlr_refusal))


def load(entry: Entry, **options: object) -> trail.Parser:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", trail.GrammarWarning)
        return trail.load(entry.grammar, start=entry.start or None, **options)  # type: ignore[arg-type]


def compare(entry: Entry, oracle: Oracle, most_bytes: int | None, **options: object) -> Outcome:
    """`options` are the parser's."""
    outcome = Outcome()
    paths = entry.sample(most_bytes) if most_bytes else entry.examples
    texts = [entry.text(path) for path in paths]
    try:
        answers = oracle.answers(entry, texts)
    except Refused as refusal:
        outcome.antlr_refusal, answers = str(refusal), []
    began = process_time()
    try:
        parser = load(entry, **options)
    except trail.Error as error:
        outcome.refusal = str(error).partition("\n")[0]
        return outcome
    outcome.load_seconds = process_time() - began
    rules = rules_of_aliases(parser.grammar)
    for path, text, answer in zip(paths, texts, answers, strict=False):
        if difference := _judge(parser, rules, text, answer, outcome):
            outcome.differences.append(f"{path.name}: {difference}")
    return outcome


def _judge(
    parser: trail.Parser, rules: dict[str, str], text: str, answer: Answer, outcome: Outcome
) -> str:
    """Count one example, and say how the two differ on it, if they do."""
    outcome.examples += 1
    outcome.characters += len(text)
    outcome.accepted += answer.verdict == "accepted"
    outcome.antlr_seconds += answer.seconds
    began = process_time()
    try:
        tree = parser.parse(text)
    except trail.Error as error:
        if isinstance(error, trail.ParseError) and answer.verdict == "rejected":
            outcome.same_verdicts += 1
            return ""
        return f"ANTLR: {answer.verdict}; Trail: {str(error).splitlines()[0]}"
    finally:
        outcome.trail_seconds += process_time() - began
    if answer.verdict != "accepted":
        return f"ANTLR: {answer.verdict}; Trail: accepted"
    outcome.same_verdicts += 1
    if (ours := flat(tree, rules)) != answer.tree:
        return first_difference(ours, answer.tree, text)
    outcome.same_trees += 1
    return ""

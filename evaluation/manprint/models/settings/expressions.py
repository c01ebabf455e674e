"""Boolean expressions over names, as people write them in model files.

    engine and (left track or right track) and not "fire or flood"
    at least 2 of (pump 1, pump 2, pump 3)

`not` binds tightest, then `and`, `xor` and `or`. Words in a row make one name. A name that holds a keyword, a bracket
or a comma goes in quotes.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

MOST_NESTING = 100
Operator = Literal["name", "and", "or", "xor", "not", "at least"]
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """A node of an expression. True is `and` of nothing and false is `or` of nothing; `xor` means an odd number.

    Nodes are compared by identity and may be shared or nested very deeply, so go through them with `walk` or `fold`.
    """

    operator: Operator
    operands: tuple["Expression", ...] = ()
    name: str = ""
    """Only for the operator `name`."""
    least: int = 0
    """Only for the operator `at least`."""

    def __str__(self) -> str:
        return fold(self, _written)

    def __repr__(self) -> str:
        return f"<Expression {self.name!r}>" if self.name else f"<Expression {self.operator!r} of {len(self.operands)}>"


TRUE = Expression("and")
FALSE = Expression("or")


def named(name: str) -> Expression:
    return Expression("name", name=name)


def all_of(operands: Iterable[Expression]) -> Expression:
    return _joined("and", operands, neutral=TRUE, decisive=FALSE)


def any_of(operands: Iterable[Expression]) -> Expression:
    return _joined("or", operands, neutral=FALSE, decisive=TRUE)


def negation(operand: Expression) -> Expression:
    if operand.operator == "not":
        return operand.operands[0]
    return {TRUE: FALSE, FALSE: TRUE}.get(operand) or Expression("not", (operand,))


def at_least(least: int, operands: Sequence[Expression]) -> Expression:
    open_operands = tuple(operand for operand in operands if operand not in (TRUE, FALSE))
    least -= operands.count(TRUE)
    if not 0 < least <= len(open_operands):
        return TRUE if least <= 0 else FALSE
    if least in (1, len(open_operands)):
        return any_of(open_operands) if least == 1 else all_of(open_operands)
    return Expression("at least", open_operands, least=least)


def odd_number_of(operands: Sequence[Expression]) -> Expression:
    open_operands = tuple(operand for operand in operands if operand not in (TRUE, FALSE))
    rest = Expression("xor", open_operands) if len(open_operands) > 1 else any_of(open_operands)
    return negation(rest) if operands.count(TRUE) % 2 else rest


def _joined(
    operator: Operator, operands: Iterable[Expression], neutral: Expression, decisive: Expression
) -> Expression:
    kept = tuple(dict.fromkeys(operand for operand in operands if operand is not neutral))
    if decisive in kept:
        return decisive
    return Expression(operator, kept) if len(kept) > 1 else next(iter(kept), neutral)


def walk(
    *roots: Expression, operands: Callable[[Expression], Iterable[Expression]] = attrgetter("operands")
) -> Iterator[Expression]:
    """Each node once, after its operands. `operands` can leave some out, or change their order."""
    seen: set[Expression] = set()
    open_nodes: list[Expression] = []
    waiting = [iter(roots)]
    while waiting:
        for node in waiting[-1]:
            if node not in seen:
                seen.add(node)
                open_nodes.append(node)
                waiting.append(iter(operands(node)))
                break
        else:
            waiting.pop()
            if open_nodes:
                yield open_nodes.pop()


def fold(expression: Expression, combine: Callable[[Expression, list[Value]], Value]) -> Value:
    """Calls `combine` once for each node, with the values of its operands."""
    values: dict[Expression, Value] = {}
    for node in walk(expression):
        values[node] = combine(node, [values[operand] for operand in node.operands])
    return values[expression]


def names_in(*expressions: Expression) -> list[str]:
    """The names as they were typed, in order of first use."""
    return list(dict.fromkeys(node.name for node in walk(*expressions) if node.operator == "name"))


def substituted(expression: Expression, meaning: Callable[[str], Expression]) -> Expression:
    """With each name replaced by its meaning, and constants worked out."""

    def rebuilt(node: Expression, operands: list[Expression]) -> Expression:
        if node.operator == "name":
            return meaning(node.name)
        if node.operator == "not":
            return negation(operands[0])
        if node.operator in ("and", "or"):
            return all_of(operands) if node.operator == "and" else any_of(operands)
        return odd_number_of(operands) if node.operator == "xor" else at_least(node.least, operands)

    return fold(expression, rebuilt)


_INFIX: tuple[Operator, ...] = ("or", "xor", "and")
_CONSTANTS = {"true": TRUE, "false": FALSE}
_KEYWORDS = {*_INFIX, *_CONSTANTS, "not"}
_TOKEN = re.compile(
    r"""(?:at\s+least\s+)?(?P<least>\d{1,9})\s+of\s*\(
    | "(?P<double>(?:[^"]|"")*)" | '(?P<single>(?:[^']|'')*)'
    | (?P<mark>[(),]) | (?P<word>[^\s(),"'][^\s(),"]*) | (?P<stray>\S)""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN_NAME = re.compile(r"[\w./-]+( [\w./-]+)*")


def quoted(name: str) -> str:
    """The name as an expression would have it."""
    if _PLAIN_NAME.fullmatch(name) and _KEYWORDS.isdisjoint(name.lower().split()):
        return name
    return '"' + name.replace('"', '""') + '"'


def _written(node: Expression, operands: list[str]) -> str:
    if node.operator == "name":
        return quoted(node.name)
    if node.operator == "at least":
        return f"at least {node.least} of ({', '.join(operands)})"
    if not operands:
        return "true" if node.operator == "and" else "false"
    parts = [
        f"({text})" if operand.operator in _INFIX and operand.operands else text
        for operand, text in zip(node.operands, operands, strict=True)
    ]
    return f"not {parts[0]}" if node.operator == "not" else f" {node.operator} ".join(parts)


class _Token(NamedTuple):
    kind: str
    """A keyword, a mark, or one of `word`, `quoted`, `at least` and `end`."""
    text: str
    position: int


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        group, position = str(match.lastgroup), match.start() + 1
        found = match[group]
        if group == "stray":
            raise ValueError(f"the quote at character {position} is never closed")
        if group in ("double", "single"):
            quote = match[0][0]
            yield _Token("quoted", found.replace(quote * 2, quote), position)
        elif group == "least":
            yield _Token("at least", found, position)
        else:
            yield _Token(found.lower() if group == "mark" or found.lower() in _KEYWORDS else "word", found, position)
    yield _Token("end", "", len(text) + 1)


class _Parser:
    def __init__(self, tokens: Sequence[_Token]) -> None:
        self._waiting = list(reversed(tokens))

    def whole(self) -> Expression:
        expression = self._infix(0, 0)
        self._expect("end", "`and`, `or` or `xor`")
        return expression

    def _take(self, kind: str) -> _Token | None:
        return self._waiting.pop() if self._waiting[-1].kind == kind else None

    def _expect(self, kind: str, wanted: str) -> _Token:
        token = self._waiting.pop()
        if token.kind == kind:
            return token
        if token.kind == "end":
            raise ValueError(f"expected {wanted}, but the expression ends")
        hint = "; a name with a keyword, bracket or comma in it goes in quotes" if token.kind != ")" else ""
        raise ValueError(f"expected {wanted} at character {token.position}, but found {token.text!r}{hint}")

    def _infix(self, level: int, depth: int) -> Expression:
        if level == len(_INFIX):
            return self._operand(depth)
        operands = [self._infix(level + 1, depth)]
        while self._take(_INFIX[level]):
            operands.append(self._infix(level + 1, depth))
        return Expression(_INFIX[level], tuple(operands)) if len(operands) > 1 else operands[0]

    def _operand(self, depth: int) -> Expression:
        if depth > MOST_NESTING:
            raise ValueError(f"the expression has more than {MOST_NESTING} levels of nesting; give its parts names")
        if self._take("not"):
            return negation(self._operand(depth + 1))
        if token := self._take("at least"):
            return self._vote(int(token.text), depth + 1)
        if token := self._take("("):
            inner = self._infix(0, depth + 1)
            self._expect(")", f"`)` to close the bracket at character {token.position}")
            return inner
        if token := self._take("true") or self._take("false"):
            return _CONSTANTS[token.kind]
        return self._name()

    def _vote(self, least: int, depth: int) -> Expression:
        operands = [self._infix(0, depth)]
        while self._take(","):
            operands.append(self._infix(0, depth))
        self._expect(")", f"`,` or `)` in the list after `{least} of`")
        if not 1 <= least <= len(operands):
            raise ValueError(f"in `at least {least} of`, the number should be from 1 to the {len(operands)} listed")
        return Expression("at least", tuple(operands), least=least)

    def _name(self) -> Expression:
        if token := self._take("quoted"):
            if not token.text.strip():
                raise ValueError(f"the name at character {token.position} is empty")
            return named(token.text)
        words = [self._expect("word", "a name").text]
        while token := self._take("word"):
            words.append(token.text)
        return named(" ".join(words))


def parse(text: str) -> Expression:
    """Raises ValueError with a message for the user."""
    return _Parser(list(_tokens(text))).whole()


def _read_setting(given: Any) -> Expression:
    if isinstance(given, Expression):
        return given
    if not isinstance(given, str | int | float):
        raise ValueError("expected an expression in words, such as `a and (b or c)`")
    return parse(str(given))


Formula = Annotated[
    Expression,
    PlainValidator(_read_setting),
    PlainSerializer(str),
    WithJsonSchema({"type": ["string", "boolean", "number"]}),
]
"""The type of a setting that holds an expression."""

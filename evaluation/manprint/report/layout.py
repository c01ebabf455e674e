"""What stands open in a section, and what folds on screen and goes to the appendix in print."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from manprint.report.blocks import Answer, Block, Chart, Section, Table, Text

_OPEN_FIGURES = 16
"""In the whole report, so that a small study shows all that it has and a large one stays short."""


@dataclass(frozen=True)
class Chapter:
    """A section as the page shows it."""

    number: int
    title: str
    subtitle: str
    answer: Answer | None
    shown: list[Block]
    folded: dict[str, Block]
    """By their labels in the appendix."""


def laid_out(sections: Sequence[Section]) -> list[Chapter]:
    """Every section shows its first figure. Second figures follow while there is room, then third ones."""
    figures = [[block for block in section.blocks if _competes(block)] for section in sections]
    turns = sorted((turn, at) for at, own in enumerate(figures) for turn in range(len(own)))
    crowded_out = {id(figures[at][turn]) for turn, at in turns[_OPEN_FIGURES:] if turn}
    return [_chapter(number, section, crowded_out) for number, section in enumerate(sections, 1)]


def _competes(block: Block) -> bool:
    return isinstance(block, Table | Chart) and not block.is_detail


def _chapter(number: int, section: Section, crowded_out: set[int]) -> Chapter:
    answer, shown, folded = None, list[Block](), dict[str, Block]()
    for block in section.blocks:
        if isinstance(block, Answer):
            answer = block
        elif not isinstance(block, Text) and (block.is_detail or id(block) in crowded_out):
            folded[f"{number}.{len(folded) + 1}"] = block
        elif answer is None and isinstance(block, Table | Chart) and block.answer:
            answer = Answer(block.answer, block.simulated)
            shown.append(replace(block, answer=""))
        else:
            shown.append(block)
    if answer is None:  # all is folded, and the section still leads with an answer
        told = (each for each in folded.values() if isinstance(each, Table | Chart) and each.answer)
        answer = next((Answer(each.answer, each.simulated) for each in told), None)
    return Chapter(number, section.title, section.subtitle, answer, shown, folded)

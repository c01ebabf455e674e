"""The report's sections, in order. Each is a function from the results to blocks."""

from manprint.report.blocks import Section
from manprint.report.results import Results
from manprint.report.sections.effectiveness import effectiveness
from manprint.report.sections.models import model_sections


def all_sections(results: Results) -> list[Section]:
    sections = [Section("Effectiveness", list(effectiveness(results))), *model_sections(results)]
    return [section for section in sections if section.blocks]

from functools import cache

import pytest

from manprint.report.page import write_report
from manprint.report.workbook import write_workbook
from tests.report.databases import write_database
from tests.report.studies import evaluation


@pytest.fixture(scope="session")
def database_of(tmp_path_factory):
    @cache
    def database(name):
        study, tables = evaluation(name)
        return write_database(tmp_path_factory.mktemp("results") / f"{name}.duckdb", study.settings, tables)

    return database


def _writing(write, suffix, database_of):
    @cache
    def written(name):
        target = database_of(name).with_suffix(suffix)
        write(database_of(name), target)
        return target

    return written


@pytest.fixture(scope="session")
def report_of(database_of):
    return _writing(write_report, ".html", database_of)


@pytest.fixture(scope="session")
def workbook_of(database_of):
    return _writing(write_workbook, ".xlsx", database_of)

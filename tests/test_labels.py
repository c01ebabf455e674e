"""Remembered codes are those that hashing the text again would give."""

import gc

import numpy as np
import pandas as pd
import pytest

from manprint.measures.conduct import groups_of
from manprint.tables import labels


def random_text(seed, rows=60):
    codes = np.random.default_rng(seed).integers(-1, 4, rows)
    return pd.Series(labels.as_text(pd.Categorical.from_codes(codes, [*"edcb", "unused"])))


@pytest.mark.parametrize("seed", range(5))
def test_codes_equal_those_of_pandas_even_after_an_edit(seed):
    column = random_text(seed)
    edited = column.copy()
    edited.iloc[0] = "new"
    for each in (column, column[5:], edited):
        (codes, names), (expected, distinct) = labels.codes_of(each), pd.factorize(each.astype(object))
        assert (codes.tolist(), list(names)) == (expected.tolist(), list(distinct))


@pytest.mark.parametrize("seed", range(5))
def test_groups_equal_those_of_pandas(seed):
    frame = pd.DataFrame({name: random_text([seed, at]) for at, name in enumerate("abc")})
    groups, firsts = groups_of(frame)
    assert groups.tolist() == frame.groupby([*"abc"], sort=False, dropna=False).ngroup().tolist()
    assert firsts.tolist() == np.flatnonzero(~frame.duplicated()).tolist()


def test_codes_are_forgotten_with_their_text():
    gc.collect()
    before, column = len(labels._KNOWN), random_text(0)
    labels.codes_of(column)
    assert len(labels._KNOWN) == before + 1
    del column
    gc.collect()
    assert len(labels._KNOWN) == before

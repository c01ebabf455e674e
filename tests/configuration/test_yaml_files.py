"""YAML as people write it, and the limits on it."""

import pytest

from manprint.configuration import yaml_files
from manprint.configuration.yaml_files import parse_yaml, read_yaml
from manprint.errors import InputError


def refusal(text):
    with pytest.raises(InputError) as raised:
        parse_yaml(text, "study.yaml")
    (problem,) = raised.value.problems
    return problem


def test_values_follow_yaml_1_2_and_identifiers_keep_their_zeros():
    content = parse_yaml("a: no\nb: 1e-3\nc: 02\nd: 1:30\ne: 1986-04-21\n1: true", "study.yaml").content
    assert content == {"a": "no", "b": 0.001, "c": "02", "d": "1:30", "e": "1986-04-21", "1": True}


def test_aliases_and_merges_are_written_out():
    content = parse_yaml("day: &day {link: 1, sight: 1}\nnight: {<<: *day, sight: 0}", "study.yaml").content
    assert content["night"] == {"link": 1, "sight": 0}


def test_nesting_up_to_the_limit_is_read_and_deeper_is_refused():
    depth = yaml_files.MOST_DEPTH
    assert str(parse_yaml("[" * depth + "]" * depth, "study.yaml").content).count("[") == depth
    assert "levels of nesting" in refusal("[" * (depth + 1) + "]" * (depth + 1)).message


def test_too_many_aliases(monkeypatch):
    monkeypatch.setattr(yaml_files, "MOST_ALIASES", 3)
    assert "more than 3 aliases" in refusal("a: &a 1\nb: [*a, *a, *a, *a]").message


def test_too_many_plain_values():
    assert "values or lines" in refusal("[" + "1," * (yaml_files.MOST_VALUES + 1) + "]").message


def test_small_file_that_aliases_would_blow_up():
    lines = ["a0: &a0 [x, x]"] + [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 12)]
    problem = refusal("\n".join(lines))
    assert (problem.row, "with its aliases written out" in problem.message) == (7, True)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a: &a [*a]", 1, "contains itself"),
        ("a: 1\na: 2", 2, "set twice"),
        ("a: 1\n\tb: 2", 2, "not valid YAML: indent with spaces"),
        ("a: 1\n b: 2", 2, "not valid YAML: line it up"),
        ("a:\n  b: 1\n c: 2", 3, "not valid YAML: line it up"),
        ("a: !!python/name:os.getcwd", 1, "not supported"),
        ("a: 1\n---\nb: 2", 2, "not valid YAML"),
    ],
)
def test_refused_with_its_line(text, line, cause):
    problem = refusal(text)
    assert (problem.row, cause in problem.message) == (line, True)


def test_file_too_large(tmp_path):
    (path := tmp_path / "study.yaml").write_bytes(b"#" * (yaml_files.MOST_BYTES + 1))
    with pytest.raises(InputError, match="larger than the limit"):
        read_yaml(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_file_as_notepad_saves_it(tmp_path, encoding):
    (path := tmp_path / "study.yaml").write_bytes("name: Café\r\n".encode(encoding))
    assert read_yaml(path).content == {"name": "Café"}

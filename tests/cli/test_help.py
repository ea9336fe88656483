import pytest
from typer.testing import CliRunner

from lexspark.cli import app
from tests.released.surface import commands


@pytest.mark.parametrize("name", commands())
def test_a_flag_shows_no_type(name):
    page = CliRunner().invoke(app, [*name.split(), "--help"]).stdout
    assert "--help" in page
    assert "bool" not in page


@pytest.mark.parametrize(
    ("line", "example"),
    [
        ("run texts/ --out mine", "lexspark run --corpus texts/"),
        ("compare texts/ --by year --out changes", "lexspark compare english speeches/"),
        ("neighbours dog", "lexspark neighbours english king"),
    ],
)
def test_a_misplaced_argument_gets_an_example(line, example):
    result = CliRunner().invoke(app, line.split())
    assert result.exit_code == 2
    assert f"For example: {example}" in result.output

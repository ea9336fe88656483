import subprocess
import sys

import pytest
from typer.testing import CliRunner

from lexspark.cli import app, main


@pytest.mark.parametrize(
    "options", ["", "--json", "--top 2 --pos n --json --space toy", "--top=2", "--top x"]
)
@pytest.mark.parametrize("query", ["neighbours dog", "explain dog cat", "explain dog"])
def test_a_query_answers_alike_with_and_without_the_parser(
    run, query, options, monkeypatch, capsys
):
    name, *words = query.split()
    arguments = [name, run, *words, *options.split()]
    expected = CliRunner().invoke(app, arguments)
    monkeypatch.setattr(sys, "argv", ["lexspark", *arguments])
    if expected.exit_code:
        with pytest.raises(SystemExit, match="2"):
            main()
    else:
        main()
    assert capsys.readouterr().out == expected.stdout


def test_neighbours_imports_nothing_heavy(run):
    heavy = {"pyarrow", "pydantic", "numba", "pandas", "pyspark", "sklearn", "scipy.linalg"}
    program = (
        f"import sys, lexspark.cli; lexspark.cli.main(); assert not {heavy} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program, "neighbours", run, "dogs"], check=True)

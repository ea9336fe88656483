"""The command that shows how a corpus would be read."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from lexspark.cli.terminal.display import plain, print_json, say
from lexspark.errors import LexsparkError

_ROWS = ("format", "compression", "encoding", "language", "columns", "tagset", "sentence_end")
_SHOWN_IGNORED, _SHOWN_FIELDS = 10, 40


def inspect(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Corpus files, folders or globs.")
    ],
    overrides: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="corpus.KEY=VALUE", help="Override what is detected, as in a run."
        ),
    ] = None,
    limit: Annotated[
        int, typer.Option("--files", metavar="N", min=1, help="How many files to look into.")
    ] = 20,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")] = False,
    exclude: Annotated[
        list[str] | None,
        typer.Option("--exclude", metavar="GLOB", help="Leave out the files that match."),
    ] = None,
) -> None:
    """Show what a corpus is taken to be, and its fields, without starting Spark.

    \b
    Examples:
      lexspark inspect ukwac/ --set corpus.encoding=latin-1
      lexspark inspect talks.csv --set 'corpus.where=year>=1990 and party=Green'
    """
    from lexspark.pipeline.inspecting import inspect as inspected

    found = inspected(
        paths, settings=_settings(overrides or []), files=limit, exclude=exclude or ()
    )
    if as_json:
        print_json(found)
    else:
        _print_previews(found["files"])
        _print_fields(found)
        _print_files(found)
    if found["problem"]:
        raise LexsparkError(found["problem"])


def _settings(overrides: list[str]) -> dict[str, Any]:
    from lexspark.corpus.settings import CorpusSettings
    from lexspark.settings.loading import chosen_values

    for override in overrides:
        key, equals, _ = map(str.strip, override.partition("="))
        name = key.removeprefix("corpus.")
        if not equals or name == key or name not in CorpusSettings.model_fields:
            raise LexsparkError(
                f"Cannot use --set {override}. Write corpus.KEY=VALUE, where KEY is one of "
                f"{', '.join(CorpusSettings.model_fields)}."
            )
    return chosen_values((), overrides)


def _print_files(found: dict[str, Any]) -> None:
    ignored, total, count = found["ignored"], found["file_count"], found["looked_into"]
    for each in ignored[:_SHOWN_IGNORED]:
        say(f"Ignored ({each['reason']}): {each['uri']}", "dim")
    if len(ignored) > _SHOWN_IGNORED:
        say(f"Ignored {len(ignored) - _SHOWN_IGNORED:,} more; --json lists them.", "dim")
    for group in found["duplicates"][:_SHOWN_IGNORED]:
        say(f"The same content, which would be counted twice: {', '.join(group)}")
    rest = f"; looked into {count} (--files sets how many)" if count < total else ""
    say(f"{total:,} file{'s' * (total != 1)}, {found['bytes']:,} bytes{rest}.")


def _print_fields(found: dict[str, Any]) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    if not found["fields"]:
        return
    seen, kept, whole = (found["documents"][key] for key in ("seen", "kept", "all"))
    documents = f"{seen:,} document{'s' * (seen != 1)}{'' if whole else ', a sample'}"
    say(f"Fields of {documents}", "bold")
    name, values = Column("  field", overflow="fold"), Column("holds", no_wrap=True, ratio=1)
    kind, present = Column("type"), Column("documents", justify="right")
    table = Table(name, kind, present, values, box=None, pad_edge=False, expand=True)
    table.header_style = "dim"
    for field in found["fields"][:_SHOWN_FIELDS]:
        holds = " to ".join(map(str, field["range"])) or " | ".join(field["values"])
        cells = f"  {field['name']}", field["type"], f"{field['documents']:,}", holds
        table.add_row(*(plain(cell.replace("\n", " ")) for cell in cells))
    Console().print(table)
    if (rest := len(found["fields"]) - _SHOWN_FIELDS) > 0:
        say(f"  And {rest:,} more; --json lists them.", "dim")
    if [field["name"] for field in found["fields"]] == ["file"]:
        say(
            "  More can come from the paths (corpus.path_fields) or a table (corpus.metadata).",
            "dim",
        )
    say()
    for notice in [*filter(None, (field["doubt"] for field in found["fields"])), *found["notices"]]:
        say(notice, "yellow")
    if found["filter"]:
        say(f"The filter keeps {kept:,} of {documents}.")


def _print_previews(previews: list[dict[str, Any]]) -> None:
    """One entry for each way of reading, with its first file as the example."""
    groups: dict[tuple[str | None, ...], list[dict[str, Any]]] = {}
    for found in previews:
        groups.setdefault(tuple(map(found.get, (*_ROWS, "problem"))), []).append(found)
    for first, *alike in groups.values():
        say(first["uri"] + (f" and {len(alike)} more read alike" if alike else ""), "bold")
        rows = [(name.replace("_", " "), first[name]) for name in _ROWS if first.get(name)]
        if "why" in first:
            rows.insert(1, ("why", first["why"]))
        if "sample" in first:
            rows.append(("first sentence", " ".join(first["first_sentence"]) or "none"))
            rows += [(f"top {kind}", " ".join(first[f"top_{kind}"])) for kind in ("keys", "words")]
            rows += [
                ("near the start", f"{note['count']:,} × {note['reason']}: {note['example']}")
                for note in first["sample"]["skipped"]
            ]
        if first["problem"]:
            rows.append(("problem", first["problem"]))
        for label, value in rows:
            say(f"  {label:<16}{value}")
        say()

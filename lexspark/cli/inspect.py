"""The command that shows how a corpus would be read."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from lexspark.cli.terminal.display import print_json, say
from lexspark.errors import LexsparkError

if TYPE_CHECKING:
    from lexspark.corpus.settings import CorpusSettings

_ROWS = ("format", "compression", "encoding", "columns", "tagset", "sentence_end")
_SHOWN_IGNORED = 10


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
    """Show what a corpus is taken to be, without starting Spark.

    Example: lexspark inspect ukwac/ --set corpus.encoding=latin-1
    """
    from lexspark.corpus.checks.duplicates import duplicates_among
    from lexspark.corpus.checks.families import examined_in
    from lexspark.corpus.checks.preview import preview
    from lexspark.corpus.files.listing import list_corpus
    from lexspark.corpus.problems import Problem, refusal

    settings = _settings(overrides or [])
    settings = settings.model_copy(update={"exclude": (*settings.exclude, *(exclude or ()))})
    listing = list_corpus(paths, settings.exclude, settings.metadata)
    findings = examined_in(listing, settings, limit)
    count, findings = len(findings), [f for f in findings if f.reading or not f.tables]
    excluded = {uri: f"excluded by {glob}" for uri, glob in listing.excluded.items()}
    files, ignored = listing.files, sorted((listing.ignored | excluded).items())
    previews = [preview(finding.file, settings, finding) for finding in findings]
    previews += [{"uri": u, "bytes": 0, "problem": why} for u, why in listing.unreadable.items()]
    duplicates = duplicates_among(findings)
    size = sum(file.size for file in files)
    if as_json:
        left_out = [{"uri": uri, "reason": reason} for uri, reason in ignored]
        print_json(
            {
                "file_count": len(files),
                "bytes": size,
                "files": previews,
                "ignored": left_out,
                "duplicates": duplicates,
            }
        )
    else:
        _print_previews(previews)
        for uri, reason in ignored[:_SHOWN_IGNORED]:
            say(f"Ignored ({reason}): {uri}", "dim")
        if len(ignored) > _SHOWN_IGNORED:
            say(f"Ignored {len(ignored) - _SHOWN_IGNORED:,} more; --json lists them.", "dim")
        for group in duplicates[:_SHOWN_IGNORED]:
            say(f"The same content, which would be counted twice: {', '.join(group)}")
        rest = f"; looked into {count} (--files sets how many)" if count < len(files) else ""
        say(f"{len(files):,} file{'s' * (len(files) != 1)}, {size:,} bytes{rest}.")
    problems = [Problem(found["uri"], found["problem"]) for found in previews if found["problem"]]
    alone = len(problems) == len(previews)
    if problems and (alone or not settings.skip_bad_files):
        raise refusal(problems, alone)


def _settings(overrides: list[str]) -> CorpusSettings:
    from pydantic import ValidationError

    from lexspark.corpus.settings import CorpusSettings

    values = {}
    for override in overrides:
        key, equals, value = map(str.strip, override.partition("="))
        name = key.removeprefix("corpus.")
        if not equals or name == key or name not in CorpusSettings.model_fields:
            raise LexsparkError(
                f"Cannot use --set {override}. Write corpus.KEY=VALUE, where KEY is one of "
                f"{', '.join(CorpusSettings.model_fields)}."
            )
        values[name] = _value(value)
    try:
        return CorpusSettings.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        raise LexsparkError(
            f"Cannot use corpus.{first['loc'][0]}={first['input']}: {cause}."
        ) from None


def _value(text: str) -> object:
    """As a run takes it: a string or a list in TOML, or else the text itself."""
    import tomllib

    try:
        return (
            tomllib.loads(f"value = {text}")["value"] if text.startswith(("[", '"', "'")) else text
        )
    except tomllib.TOMLDecodeError:
        return text


def _print_previews(previews: list[dict[str, Any]]) -> None:
    """One entry for each way of reading, with its first file as the example."""
    groups: dict[tuple[str | None, ...], list[dict[str, Any]]] = {}
    for found in previews:
        groups.setdefault(tuple(map(found.get, (*_ROWS, "problem"))), []).append(found)
    for first, *alike in groups.values():
        say(first["uri"] + (f" and {len(alike)} more read alike" if alike else ""), "bold")
        rows = [(name.replace("_", " "), first[name]) for name in _ROWS if name in first]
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

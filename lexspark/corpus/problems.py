"""Files that cannot be read, and the one message that names them all."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from lexspark.errors import LexsparkError

# A library of English books holds a few in Latin or of tables, and a field's proceedings those of
# a conference in French. That is no mistake.
_DOUBTFUL_SHARE = 0.05
# A shorter file, such as a list of names or a greeting, says little against so many.
_TELLING_TOKENS, _FAMILY = 150, 20
_LISTED = 200


class Problem(NamedTuple):
    """``doubtful`` is the rough size in tokens of a file that is readable, but seems odd."""

    source: str
    message: str
    doubtful: int = 0


def intolerable(problems: Sequence[Problem], files: int, tokens: int) -> list[Problem]:
    """The problems that stop a run on a corpus of this size."""
    doubtful = [problem.doubtful for problem in problems if problem.doubtful]
    weights = [0.1 if size < _TELLING_TOKENS and files >= _FAMILY else 1 for size in doubtful]
    weighed = sum(weight * size for weight, size in zip(weights, doubtful, strict=True))
    few = sum(weights) <= _DOUBTFUL_SHARE * files and weighed <= _DOUBTFUL_SHARE * tokens
    return [problem for problem in problems if not (few and problem.doubtful)]


def refusal(problems: Sequence[Problem], alone: bool = False) -> LexsparkError:
    """``alone`` says that the corpus has no other files, so that leaving these out is no mend."""
    first, *others = problems = sorted(problems)
    name = shlex.quote(first.source.rpartition("/")[2])
    mend = f"Or leave {'them' if others else 'it'} out, with --exclude {name}"
    mend += f"{' and so on' if others else ''}, or with --set corpus.skip_bad_files=true."
    if not others:
        return LexsparkError(first.message if alone else f"{first.message} {mend}")
    lines = [f"{len(problems):,} files cannot be read as they are:"]
    lines += [f"- {problem.message}" for problem in problems[:_LISTED]]
    if rest := problems[_LISTED:]:
        lines.append(f"- And {len(rest):,} more, which `lexspark inspect --files N --json` lists.")
    return LexsparkError("\n".join(lines if alone else [*lines, mend]))


def is_within(source: str, sources: set[str] | dict[str, str]) -> bool:
    """Whether a file, or an archive that holds it, is one of these."""
    parts = source.split("!/")
    return any("!/".join(parts[: end + 1]) in sources for end in range(len(parts)))

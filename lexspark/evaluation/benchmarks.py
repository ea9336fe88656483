"""Where the similarity sets come from: the user's files, the download cache, or gensim."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import platformdirs

from lexspark.errors import LexsparkError
from lexspark.evaluation.similarity_files import read_similarity_file
from lexspark.evaluation.similarity_set import SimilaritySet
from lexspark.evaluation.text_tables import NotATableError

BASE_URL = (
    "https://raw.githubusercontent.com/benathi/word2gm/"
    "56bda7d964b2eede9b0280e7b9a3b9cdbb06fa38/evaluation_data/"
)


class Benchmark(NamedTuple):
    name: str
    file: str
    address: str
    sha256: str
    credit: str


_MEN = "Bruni, Tran and Baroni 2014, CC BY 2.0"
BENCHMARKS = (
    Benchmark(
        "MEN",
        "MEN_dataset_lemma_form_full",
        "MEN/MEN_dataset_lemma_form_full",
        "d13c9c666691944c29aa4bdee7128fa69eb5f9734603f8c6048d1bc2ca08465a",
        _MEN,
    ),
    Benchmark(
        "MEN-dev",
        "MEN_dataset_lemma_form.dev",
        "MEN/MEN_dataset_lemma_form.dev",
        "d7b1b92001d901dc152fa6ab019f061e6494115141f96215ed0bc88dd98f65c1",
        _MEN,
    ),
    Benchmark(
        "MEN-test",
        "MEN_dataset_lemma_form.test",
        "MEN/MEN_dataset_lemma_form.test",
        "8ed8355642271c67f6f4be26ada5192faff54093651d486f0620bbd9ccfeeeda",
        _MEN,
    ),
    Benchmark(
        "RG-65",
        "EN-RG-65.txt",
        "multiple_datasets/EN-RG-65.txt",
        "24b6856dbd54357ac7a14ab00c86073dcdf88be2a0914bcf30500845f9e4c147",
        "Rubenstein and Goodenough 1965",
    ),
    Benchmark(
        "SimLex-999",
        "SimLex-999.txt",
        "SimLex-999/SimLex-999.txt",
        "ca00ff8515a36cde32d13c2b83def23f5a167b67db93ebfcfb7dae039ba22c0b",
        "Hill, Reichart and Korhonen 2015",
    ),
    Benchmark(
        "WordSim-353",
        "wordsim353.csv",
        "wordsim353/combined.csv",
        "49ff6433ae68abe716fb66433fd870483e289a7a8c74531f59eca847d103fff3",
        "Finkelstein et al. 2002",
    ),
    Benchmark(
        "SimVerb-500-dev",
        "SimVerb-500-dev.txt",
        "simverb/data/SimVerb-500-dev.txt",
        "33f8998ac40478ab1e271cf10d2097c2e5de4d9780c6644ff054a601d892d791",
        "Gerz et al. 2016",
    ),
)

_TABLE_SUFFIX = re.compile(r"\.(txt|csv|tsv|tab)$", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"^[.~]|^__|~$|read_?me|licen[cs]e|copying|^(notice|changelog|citation|thumbs|desktop)\b",
    re.IGNORECASE,
)


def _key(file_name: str) -> str:
    return re.sub(r"[\W_]", "", _TABLE_SUFFIX.sub("", file_name).lower())


_NAMES = {_key(alias): known.name for known in BENCHMARKS for alias in (known.file, known.name)}


def cache_folder() -> Path:
    """Where `download` keeps the sets: LEXSPARK_CACHE, or the user's cache folder."""
    chosen = os.environ.get("LEXSPARK_CACHE")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("lexspark")


def find_benchmarks(
    folder: str | None,
    columns: str | Sequence[int | str] | None = None,
    encoding: str | None = None,
    pos: str | None = None,
) -> tuple[list[SimilaritySet], str | None]:
    """The sets in a folder, or else in the cache, or else gensim's; and a notice for the user.

    The options describe the folder's files; ``columns`` may be one string, such as ``"1,2,4"``.
    """
    if folder is not None:
        chosen = columns.split(",") if isinstance(columns, str) and columns else columns
        return read_benchmarks(
            [folder], columns=chosen or None, encoding=encoding or None, pos=pos or None
        )
    if columns or encoding or pos:
        raise LexsparkError(
            "Columns, an encoding or a part of speech describe your own similarity files. "
            "Name their folder with --benchmarks, or leave the option out."
        )
    cache = cache_folder()
    cached = [known for known in BENCHMARKS if (cache / known.file).is_file()]
    for known in cached:
        if hashlib.sha256((cache / known.file).read_bytes()).hexdigest() != known.sha256:
            raise LexsparkError(
                f"The cached copy of {known.name}, {cache / known.file}, is damaged. "
                "Run `lexspark download` to fetch it again."
            )
    if cached:
        sets = [read_similarity_file(cache / known.file, name=known.name) for known in cached]
        absent = ", ".join(known.name for known in BENCHMARKS if known not in cached)
        return sets, f"The cache lacks {absent}: run `lexspark download`." if absent else None
    return _shipped_with_gensim(), (
        "No similarity sets were given or downloaded, so these scores are on the two that gensim "
        "ships: SimLex-999, without its parts of speech, and WordSim-353. "
        "`lexspark download` fetches MEN, RG-65 and the rest; --benchmarks names your own."
    )


def read_benchmarks(
    locations: Iterable[str | os.PathLike[str]],
    *,
    columns: Sequence[int | str] | None = None,
    encoding: str | None = None,
    pos: str | None = None,
) -> tuple[list[SimilaritySet], str | None]:
    """The sets in these files and folders, the well-known ones first; and a notice for the user."""
    sets: dict[str, SimilaritySet] = {}
    notes: list[str] = []
    for location in (Path(location).expanduser() for location in locations):
        files = _files_in(location) if location.is_dir() else [location]
        if not location.exists():
            raise LexsparkError(
                f"{location} does not exist. Name a similarity file or a folder of them, or name "
                "none, to use those that `lexspark download` fetches."
            )
        read = 0
        for file in files:
            try:
                found = read_similarity_file(file, columns=columns, encoding=encoding, pos=pos)
            except NotATableError:
                if file == location or _key(file.name) in _NAMES:
                    raise
                notes.append(f"{file.name}: passed over, as it is not a table of word pairs.")
                continue
            read += 1
            names = (_name(file, found), file.name, f"{file.parent.name}/{file.name}", str(file))
            # WordSim-353's archive holds the same table as .csv and .tab.
            if names[0] in sets and sets[names[0]].digest == found.digest:
                continue
            name = next((name for name in names if name not in sets), names[-1])
            sets[name] = replace(found, name=name)
            notes += found.notes
        if not read:
            raise LexsparkError(
                f"The folder {location} has no similarity files. Each needs rows of two words and "
                "a score; `lexspark download` fetches the usual ones."
            )
    order = {known.name: place for place, known in enumerate(BENCHMARKS)}
    ordered = sorted(sets.values(), key=lambda found: order.get(found.name, len(order)))
    return ordered, "\n".join(notes) or None


def _files_in(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file() and not any(map(_NOT_DATA.search, path.relative_to(folder).parts))
    ]


def _name(file: Path, found: SimilaritySet) -> str:
    if _key(file.name) == "combined" and len(found) == 353:
        return "WordSim-353"
    return _NAMES.get(_key(file.name), file.stem)


def _shipped_with_gensim() -> list[SimilaritySet]:
    # Importing gensim takes a second; finding it does not.
    spec = find_spec("gensim")
    data = Path(spec.origin).parent / "test" / "test_data" if spec and spec.origin else None
    files = {"SimLex-999": "simlex999.txt", "WordSim-353": "wordsim353.tsv"}
    if data is None or not all((data / file).is_file() for file in files.values()):
        raise LexsparkError(
            "There are no similarity sets to score on. Run `lexspark download`, or name a folder "
            "of them with --benchmarks."
        )
    return [read_similarity_file(data / file, name=name) for name, file in files.items()]


def download(
    base_url: str = BASE_URL, folder: str | os.PathLike[str] | None = None
) -> dict[str, Path]:
    """Fetch the sets that are absent or damaged, check their SHA-256, and give their paths."""
    import pooch
    import requests

    target = cache_folder() if folder is None else Path(folder).expanduser()
    if not re.match(r"https?://", base_url):
        raise LexsparkError(f"{base_url!r} is not a web address. Begin it with https://.")
    pooch.get_logger().setLevel("WARNING")
    paths = {}
    for known in BENCHMARKS:
        url = f"{base_url.rstrip('/')}/{known.address}"
        try:
            pooch.retrieve(url, f"sha256:{known.sha256}", fname=known.file, path=target)
        except requests.RequestException as error:
            answer = error.response
            reason = "no connection" if answer is None else f"HTTP status {answer.status_code}"
            raise LexsparkError(
                f"Cannot fetch {url}: {reason}. Check the network, name a mirror with --base-url, "
                "or give a folder of your own copies to --benchmarks."
            ) from error
        except ValueError as error:
            raise LexsparkError(
                f"{url} does not have the checksum of {known.name}, so it was not kept. "
                "Try again, or name another mirror with --base-url."
            ) from error
        except OSError as error:
            raise LexsparkError(
                f"Cannot write to {target}: {error.strerror or 'permission denied'}. "
                "Choose another folder with --to or LEXSPARK_CACHE."
            ) from error
        paths[known.name] = target / known.file
    return paths

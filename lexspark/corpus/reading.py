"""How one file is to be read."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from lexspark.corpus.files.encoding import BYTEWISE
from lexspark.corpus.files.names import suffix_of
from lexspark.errors import LexsparkError
from lexspark.words.languages.catalogue import ENGLISH
from lexspark.words.tagsets import TAGSET_TITLES, class_of

LEMMATISED = "lemmas from the built-in table"
PROSE = ("text", "wrapped")


class Family(NamedTuple):
    """How most files with one suffix under one root are read. The names are those of a reading.

    ``members`` is their number, as far as it is known without opening all archives.
    """

    suffix: str = ""
    format: str = ""
    encoding: str = ""
    fields: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    separator: str = ""
    columns: tuple[str, ...] = ()
    tagset: str = ""
    passed_over: tuple[str, ...] = ()
    members: int = 0


Families = tuple[Family, ...]


@dataclass(frozen=True)
class Reading:
    """All that a parser needs to know about a file.

    ``source`` names the file in messages and tallies. Like ``title`` and ``why`` it takes no part
    in comparison, so files that are read alike have equal readings. That of an archive describes
    its first member, and carries the ``settings`` by which each member is recognised in turn.

    Attributes:
        format: As the setting of that name, but never "auto". So too ``encoding``, ``columns``,
            ``tagset``, ``sentence_end`` and ``text_column``, where the format has them.
        tagger: As the setting. So too ``tag_classes``, ``where``, ``path_fields``, ``document`` and
            ``max_unpack_ratio``.
        language: The code by which prose is lemmatised.
        max_record_bytes: The most that a sentence, line, page or cell may have.
        compression: Such as gzip, or "none".
        archive: zip or tar, if it is one.
        fields: The paths or elements that hold the text.
        passed_over: The other fields that have words.
        names: Those of the fields, as the file itself declares them.
        separator: What parts a row's cells, and ``quoting`` how they are quoted.
        skip: The rows that come before the data.
        traits: Oddities that the format's module names and mends.
        streamed: Whether the file can only be read from its start.
        wanted: The fields that will be looked at, or "*" for all. With none, formats need not
            gather any.
        id_field: The field that was noticed to name a row's document, if ``document`` is "auto".
        families: Those under the file's root.
    """

    format: str
    compression: str = "none"
    encoding: str = "utf-8"
    columns: tuple[str, ...] = ()
    tagset: str = ""
    sentence_end: str = ""
    text_column: str = ""
    tagger: str = "builtin"
    max_record_bytes: int = 64 << 20
    source: str = field(default="", compare=False)
    title: str = field(default="", compare=False)
    why: str = field(default="", compare=False)
    fields: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    separator: str = ""
    quoting: str = ""
    skip: int = 0
    traits: tuple[str, ...] = ()
    streamed: bool = False
    tag_classes: str = ""
    where: str = ""
    max_unpack_ratio: int = 200
    archive: str = ""
    settings: str = ""
    wanted: tuple[str, ...] = ()
    path_fields: str = ""
    document: str = "auto"
    id_field: str = ""
    language: str = ENGLISH
    passed_over: tuple[str, ...] = field(default=(), compare=False)
    families: Families = field(default=(), compare=False, repr=False)

    @property
    def family(self) -> Family:
        """The file's own, which is blank if it has none."""
        suffix = suffix_of(self.source)
        return next((each for each in self.families if each.suffix == suffix), Family())

    @property
    def tagged(self) -> bool:
        """Whether the file brings its own tags."""
        return bool(self.tagset) or self.format in ("vertical", "conll")

    @property
    def splittable(self) -> bool:
        """Whether byte ranges of the file can be read independently."""
        whole = self.streamed or self.archive
        return self.compression == "none" and self.encoding in BYTEWISE and not whole

    def word_class(self, tag: str) -> str | None:
        """The class of a word with this ``tag``; None if the tagset lacks it."""
        return class_of(tag, self.tagset, self.tag_classes)

    def describe(self) -> dict[str, str]:
        """The reading in words."""
        columns = ", ".join(self.columns) or self.text_column or "none"
        if (
            self.tagged
            and not {"lemma", "lempos"} & set(self.columns)
            and LEMMATISED not in self.traits
        ):
            columns += " (no lemmas: words stand in)"
        packing = [each for each in (self.archive, self.compression) if each not in ("", "none")]
        is_classless = self.tagger == "builtin" and self.language != ENGLISH
        added = f"none; the tagger ({self.tagger}) adds model-labelled tags"
        tags = "none (one class, w)" if is_classless else added
        return {
            "format": ", ".join([self.title or self.format, *self.traits]),
            "compression": ", ".join(packing) or "none",
            "encoding": self.encoding,
            "columns": columns,
            "tagset": TAGSET_TITLES.get(self.tagset, tags),
        }

    def too_large(self, record: str) -> LexsparkError:
        """The refusal of a ``record``, such as a sentence or a page, that is over the limit."""
        setting = "corpus.sentence_end" if self.tagged else "corpus.format"
        return LexsparkError(
            f"{self.source} has a {record} of more than {self.max_record_bytes >> 20} MiB. Check "
            f"the file and {setting}; if it is real, raise --set corpus.max_record_mb."
        )

    def to_json(self) -> str:
        """All its attributes, for ``from_json``."""
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Reading:
        """The reading whose ``to_json`` gave ``text``."""
        fields = {name: _frozen(value) for name, value in json.loads(text).items()}
        fields["families"] = tuple(map(Family._make, fields.get("families", ())))
        return cls(**fields)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value

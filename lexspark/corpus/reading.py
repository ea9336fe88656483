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
    # The paths or elements that hold the text, and the names that the file itself declares.
    fields: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    # How rows are parted, and how many come before the data.
    separator: str = ""
    quoting: str = ""
    skip: int = 0
    # Oddities that the format's module names and mends.
    traits: tuple[str, ...] = ()
    # Whether the file can only be read from its start.
    streamed: bool = False
    tag_classes: str = ""
    where: str = ""
    max_unpack_ratio: int = 200
    archive: str = ""
    settings: str = ""
    # The fields that will be looked at, or "*" for all. With none, formats need not gather any.
    wanted: tuple[str, ...] = ()
    path_fields: str = ""
    # The setting, and the field that was noticed to name a row's document if that is "auto".
    document: str = "auto"
    id_field: str = ""
    language: str = ENGLISH
    # The other fields that have words, and the families under the file's root.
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
        """The refusal of a sentence, line, page or cell that is over the limit."""
        setting = "corpus.sentence_end" if self.tagged else "corpus.format"
        return LexsparkError(
            f"{self.source} has a {record} of more than {self.max_record_bytes >> 20} MiB. Check "
            f"the file and {setting}; if it is real, raise --set corpus.max_record_mb."
        )

    def to_json(self) -> str:
        return json.dumps(asdict(self), sort_keys=True)

    @classmethod
    def from_json(cls, text: str) -> Reading:
        fields = {name: _frozen(value) for name, value in json.loads(text).items()}
        fields["families"] = tuple(map(Family._make, fields.get("families", ())))
        return cls(**fields)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value

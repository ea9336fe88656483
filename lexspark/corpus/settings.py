"""What users may say about a corpus, where its content does not say it."""

import codecs
import re
from collections.abc import Iterable
from typing import Literal, Self

from pydantic import Field, PrivateAttr, field_validator

from lexspark.corpus.fields.census import Census
from lexspark.corpus.fields.filter import conditions_of
from lexspark.corpus.fields.paths import FILE, path_parser
from lexspark.support.options import Options
from lexspark.words.languages.catalogue import code_of
from lexspark.words.tagsets import own_rules

_ROLES = ("word", "lemma", "lempos", "tag", "index", "sentence", "document", "_")
_NO_FIELD = ("auto", "none", "")


class CorpusSettings(Options):
    """Overrides and limits, set as ``--set corpus.KEY=VALUE``."""

    format: Literal[
        "auto",
        "vertical",
        "conll",
        "text",
        "wrapped",
        "wikiextractor",
        "mediawiki",
        "jsonl",
        "parquet",
        "tokens",
        "joined",
        "trees",
        "json",
        "csv",
        "xml",
        "html",
        "wet",
        "subtitles",
        "chat",
        "news",
        "pdf",
        "docx",
    ] = Field(
        default="auto",
        description="Format of the files. In 'text' a line break ends a sentence; "
        "in 'wrapped' it does not.",
    )
    encoding: str = Field(
        default="auto", description="Character encoding, by any name that Python knows."
    )
    tagset: Literal[
        "auto", "treetagger", "penn", "claws", "universal", "brown", "stts", "french", "italian"
    ] = Field(default="auto", description="Part-of-speech tags of a tagged corpus.")
    columns: str = Field(
        default="auto",
        description="Columns of a tagged corpus in order, such as word,tag,lemma. "
        "Names: word, lemma, lempos, tag, index, sentence and document (ids), "
        "and _ for a column to pass over.",
    )
    sentence_end: Literal["auto", "markup", "blank", "stop", "index"] = Field(
        default="auto",
        description="What parts the sentences of a tagged corpus: markup such as <s>, "
        "a blank line, a full stop (SENT), or an index that starts again at 1.",
    )
    text_column: str = Field(
        default="auto",
        description="Field, dotted path or XML element that holds the text; "
        "or several, with commas.",
    )
    language: str = Field(
        default="auto",
        description="Language of the text, by a code such as 'es' or a name; "
        "'und' is any other that is written with spaces.",
    )
    tagger: str = Field(
        default="builtin",
        description="Tagger of untagged text: 'builtin', which gives classes only to English, "
        "or 'spacy:NAME' with the name or path of a spaCy pipeline.",
    )
    max_skipped_share: float = Field(
        default=0.05,
        ge=0,
        le=1,
        description="Greatest share of any one file that may be unreadable before the run stops.",
    )
    max_record_mb: int = Field(
        default=64,
        ge=1,
        le=1024,
        description="Greatest size, in MiB, of a tagged sentence, JSON line, Parquet cell "
        "or wiki page.",
    )
    tag_classes: str = Field(
        default="",
        description="Your own map from tags to the classes n, v, j, r and x, such as "
        "'Nc*=n Vm*=v A*=j R*=r'. It amends a known tagset; in any other, the rest are x.",
    )
    where: str = Field(
        default="",
        description="Keep only the documents that pass a filter, such as "
        "'year<1900 and party in (Labour, Green)'.",
    )
    path_fields: str = Field(
        default="",
        description="Fields from the end of each file's path, such as "
        "'{year:d}_{name}_{party:l}.txt'.",
    )
    metadata: str = Field(
        default="", description="CSV, TSV or Parquet table with further fields; or a glob of such."
    )
    metadata_key: str = Field(
        default="auto",
        description="Column on which corpus.metadata is joined; or COLUMN=FIELD, if the documents "
        "call it otherwise. The field 'file' is the file's name.",
    )
    document: str = Field(
        default="auto",
        description="Field whose value is the same in all rows or files of one document; "
        "or 'none'. A column such as doc_id is noticed.",
    )
    copies: Literal["keep", "drop"] = Field(
        default="keep",
        description="Whether to count the later copies and near copies of a document.",
    )
    date_order: Literal["auto", "day-first", "month-first"] = Field(
        default="auto", description="How to read a date such as 3/5/2015 in a field."
    )
    decimal: Literal["auto", "point", "comma"] = Field(
        default="auto", description="The sign before the decimals of a number in a field."
    )
    exclude: tuple[str, ...] = Field(
        default=(), description="Globs of files, folders and archive members to leave out."
    )
    skip_bad_files: bool = Field(
        default=False,
        description="Leave out the files that cannot be read, and name them, instead of stopping.",
    )
    check_language: bool = Field(
        default=True, description="Stop at a file whose sample does not look like language."
    )
    max_unpack_ratio: int = Field(
        default=200,
        ge=1,
        description="Most times its own size that a file may unpack to, beyond its first 256 MiB.",
    )

    _asked: tuple[str, ...] = PrivateAttr(())

    def asking(self, fields: Iterable[str]) -> Self:
        """These settings, for a reader that looks at some more fields."""
        copy = self.model_copy()
        copy._asked = tuple(fields)
        return copy

    @property
    def wanted(self) -> tuple[str, ...]:
        """The fields that these settings look at."""
        names = [each.field for each in conditions_of(self.where)]
        names += [self.document] * (self.document not in _NO_FIELD)
        names += [FILE] * bool(self.path_fields or self.metadata)
        return tuple(dict.fromkeys([*names, *self._asked]))

    def check(self, census: Census) -> list[str]:
        """Refuse what the census of a whole corpus shows to be mistaken. Gives lesser doubts."""
        return census.check(self.where, self.wanted, self.date_order, self.decimal)

    @field_validator("path_fields")
    @classmethod
    def _pattern(cls, value: str) -> str:
        if value:
            path_parser(value)
        return value

    @field_validator("exclude", mode="before")
    @classmethod
    def _globs(cls, value: object) -> object:
        return (value,) if isinstance(value, str) else value

    @field_validator("text_column", mode="before")
    @classmethod
    def _fields(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            return ",".join(map(str, value))
        return str(value) if isinstance(value, int) else value

    @field_validator("where")
    @classmethod
    def _filter(cls, value: str) -> str:
        conditions_of(value)
        return value

    @field_validator("tag_classes")
    @classmethod
    def _map(cls, value: str) -> str:
        own_rules(value)
        return value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, value: str) -> str:
        if value == "auto":
            return value
        try:
            b"text".decode(value, "replace")
            return codecs.lookup(value).name
        except (LookupError, ValueError):
            raise ValueError(
                f"{value!r} is not a text encoding; try utf-8, cp1252 or utf-16"
            ) from None

    @field_validator("columns", mode="before")
    @classmethod
    def _known_columns(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            value = ",".join(map(str, value))
        if value == "auto" or not isinstance(value, str):
            return value
        names = re.split(r"[,\s]+", value.strip().lower())
        roles = [name.replace("lempos", "lemma") for name in names if name != "_"]
        if unknown := [name for name in names if name not in _ROLES]:
            raise ValueError(f"{unknown[0]!r} is not a column; choose from {', '.join(_ROLES)}")
        if "tag" not in roles or not {"word", "lemma"} & set(roles) or len(set(roles)) < len(roles):
            raise ValueError("name a tag and a word or lemma, each once, as in word,tag,lemma")
        return ",".join(names)

    @field_validator("language")
    @classmethod
    def _known_language(cls, value: str) -> str:
        return value if value == "auto" else code_of(value)

    @field_validator("tagger")
    @classmethod
    def _known_tagger(cls, value: str) -> str:
        if value != "builtin" and not re.fullmatch(r"spacy:.+", value):
            raise ValueError(f"{value!r} is not a tagger; use builtin or spacy:NAME")
        return value

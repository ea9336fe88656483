"""What a program can call explains itself, and each of its parameters."""

import inspect
import re
from importlib import import_module

import pytest
from pydantic import BaseModel

from tests.released.surface import DOCUMENTED, WITH_ALL

# What results are made of, and what a job of one's own builds on.
WHOLLY_PUBLIC = (
    *("usage.answers", "usage.records", "pipeline.observer"),
    *("cli.jobs", "pipeline.usage.comparing", "results.parts"),
)


def public():
    names = {name: import_module(name).__all__ for name in WITH_ALL} | DOCUMENTED
    names["lexspark.pipeline.stage"] = ["Stage", "Summary"]
    for module in (f"lexspark.{name}" for name in WHOLLY_PUBLIC):
        held = vars(import_module(module)).items()
        names[module] = [name for name, each in held if getattr(each, "__module__", "") == module]
    for module, own in names.items():
        for each in (getattr(import_module(module), name) for name in own if name[0] != "_"):
            members = inspect.getmembers(each) if inspect.isclass(each) else []
            yield from filter(is_ours, (each, *(m for name, m in members if name[0] != "_")))


def is_ours(value):
    is_code = inspect.isclass(value) or inspect.isfunction(inspect.unwrap(value))
    is_named = (is_code or inspect.ismethod(value)) and value.__name__ != "<lambda>"
    return is_named and value.__module__.startswith("lexspark")


@pytest.mark.parametrize("each", dict.fromkeys(public()), ids=lambda each: each.__qualname__)
def test_every_public_parameter_is_explained(each):
    told = inspect.getdoc(each)
    assert told
    assert not told.startswith(f"{each.__name__}("), "only the signature that a dataclass gives"
    if inspect.isclass(each) and issubclass(each, BaseModel):
        assert all(field.description for field in each.model_fields.values())
    elif not (inspect.isclass(each) and each.__init__ is Exception.__init__):
        assert set(inspect.signature(each).parameters) - {"self"} <= set(re.findall(r"\w+", told))

"""What a stage is: a function of named inputs that returns a named result."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

from lexspark.results.parts import Result
from lexspark.settings.schema import Settings

Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Stage:
    """A step that is committed whole, to the folder ``name``. The user sees its ``title``.

    ``run`` gets its arguments by their names, and nothing else:

    - for each of ``inputs``, that stage's result; for a list of stages, their results by name;
    - ``settings``, of which only those named here can be read;
    - ``corpus``, ``spark``, ``benchmarks``, ``peer``, ``checkpoints``, ``provenance``;
    - ``progress`` and ``tokens_done``, each of (done, total), and ``remark`` and ``notice``.

    The stage is current while its inputs, its settings and what ``outside`` returns stay the same.
    ``implied`` names further inputs and settings that cannot change unless one of those does. Raise
    ``version`` when its own result changes.

    ``then`` is called like ``run``, and with ``result``, once the stage is done, whether now or
    before. If it returns settings, later stages get those. A stage that is ``alongside`` uses one
    core for long, and so runs while later ones do.
    """

    name: str
    title: str
    run: Callable[..., Result]
    result: type[Result]
    inputs: Mapping[str, Stage | Sequence[Stage]] = field(default_factory=dict)
    settings: tuple[str, ...] = ()
    implied: tuple[str, ...] = ()
    outside: Callable[..., object] = lambda: None
    then: Callable[..., Settings | None] = lambda: None
    version: int = 1
    alongside: bool = False

    def needs(self, implied: bool = True) -> Iterator[Stage]:
        """The stages that are its inputs; without ``implied``, less those that it names as such."""
        for parameter, given in self.inputs.items():
            if implied or parameter not in self.implied:
                yield from [given] if isinstance(given, Stage) else given

    @property
    def reads_the_corpus(self) -> bool:
        return "corpus" in signature(self.run).parameters

    @property
    def uses_spark(self) -> bool:
        return self.reads_the_corpus or "spark" in signature(self.run).parameters


@dataclass(frozen=True)
class Summary:
    """The stage ``name``, which is about all the current spaces, and is made once they are known.

    ``stage`` gets the settings, those spaces' stages, and every stage behind them.
    """

    name: str
    stage: Callable[[Settings, Sequence[Stage], Sequence[Stage]], Stage]


class NamedSettings:
    """The settings as a stage sees them. To read one that it has not named is a bug."""

    def __init__(self, values: Any, stage: Stage, prefix: str = "") -> None:
        self._values, self._stage, self._prefix = values, stage, prefix

    def __getattr__(self, name: str) -> Any:
        key, named = self._prefix + name, (*self._stage.settings, *self._stage.implied)
        if key in named:
            return getattr(self._values, name)
        if any(each.startswith(f"{key}.") for each in named):
            return NamedSettings(getattr(self._values, name), self._stage, f"{key}.")
        raise AttributeError(f"The stage {self._stage.name} has not named the setting {key}.")

    def value(self, key: str) -> Any:
        group, _, name = key.partition(".")
        return getattr(getattr(self, group), name) if name else getattr(self, group)


def with_needs(targets: Sequence[Stage], order: Sequence[Stage]) -> list[Stage]:
    """The targets and all that they need: each after its inputs, and otherwise as in ``order``."""
    found: dict[str, Stage] = {}

    def add(stage: Stage) -> None:
        if stage.name not in found:
            for need in stage.needs():
                add(need)
            found[stage.name] = stage

    for target in targets:
        add(target)
    needed, found = found, {}
    for stage in (*(needed[each.name] for each in order if each.name in needed), *targets):
        add(stage)
    return list(found.values())

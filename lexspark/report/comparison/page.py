"""Put a comparison, the styles and the script together in one file."""

from __future__ import annotations

import re
from html import unescape
from importlib import resources

import jinja2

from lexspark.report.comparison.packing import packed
from lexspark.usage.presenting.scene import Scene


def page(scene: Scene) -> str:
    return jinja2.Template(_asset("comparison.html"), autoescape=True).render(
        scene=scene,
        measured=sum(row.q is not None for row in scene.changes),
        sure=sum(row.is_sure for row in scene.changes),
        packed=packed(scene),
        asset=_asset,
    )


def title_in(start: str) -> str | None:
    """The title of a page that begins so, if it is a comparison's."""
    found = re.search(r"(?s)<title>(.*?) · lexspark comparison</title>", start)
    return unescape(found[1]) if found else None


def _asset(name: str) -> str:
    folder = resources.files("lexspark.report.comparison") / "assets"
    return (folder / name).read_text(encoding="utf-8")

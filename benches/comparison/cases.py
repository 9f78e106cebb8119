"""What to run on: generated workloads, and files in any format that kcs reads."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .commands import CommandError, run
from .model import Model

FAMILIES = ("mixed", "auction", "demand", "ads", "rides", "routes")


@dataclass(frozen=True)
class Recipe:
    name: str
    arguments: tuple[object, ...]
    """These make `kcs` write the model to the file that follows them."""


@dataclass(frozen=True)
class Case:
    name: str
    model: Model
    mps: Path
    """The one file that every solver reads."""


def parse(texts: Iterable[str], seed: int) -> list[Recipe]:
    recipes = []
    for text in texts:
        family, _, items = text.partition(":")
        if Path(text).is_file():
            recipes.append(Recipe(Path(text).name, ("convert", Path(text).resolve())))
        elif items and family in (*FAMILIES, "all"):
            for name in FAMILIES if family == "all" else [family]:
                arguments = ("generate", name, "--items", items, "--seed", seed, "--output")
                recipes.append(Recipe(f"{name}:{items}", arguments))
        else:
            raise CommandError(f"{text} is neither a file nor FAMILY:ITEMS")
    return recipes


def load_each(recipes: Iterable[Recipe], kcs: Path) -> Iterator[Case]:
    """Makes one case at a time. Its file lasts until the next one is asked for."""
    for recipe in recipes:
        with tempfile.TemporaryDirectory() as folder:
            source, mps = Path(folder, "case.json"), Path(folder, "case.mps")
            run(kcs, *recipe.arguments, source)
            model = Model.read_json(source)
            model.write_mps(mps)
            yield Case(recipe.name, model, mps)

"""A packing program in exact numbers, and the check that every answer goes through."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from .commands import CommandError

Number = int | Decimal


class InfeasibleError(Exception):
    """A selection breaks a bound or a capacity."""


@dataclass(frozen=True)
class Model:
    values: list[Number]
    most: list[int]
    columns: list[list[tuple[int, Number]]]
    """Each item's constraints, with its size in them."""
    capacities: list[Number]

    @classmethod
    def read_json(cls, path: Path) -> "Model":
        """Reads what `kcs convert` writes."""
        document = json.loads(path.read_bytes(), parse_float=Decimal)
        if "objective" in document:
            raise CommandError("the peers cannot take a submodular objective")
        index = {constraint["name"]: j for j, constraint in enumerate(document["constraints"])}
        model = cls([], [], [], [constraint["capacity"] for constraint in document["constraints"]])
        for item in document["items"]:
            column = [(index[name], size) for name, size in item["uses"].items()]
            if (most := item.get("max", 1)) == "unlimited":
                fits = (Fraction(model.capacities[j]) // Fraction(size) for j, size in column)
                most = min(fits, default=0)
            model.values.append(item["value"])
            model.most.append(most)
            model.columns.append(column)
        return model

    def write_mps(self, path: Path) -> None:
        """Names item i `xi`, so that any solver's answer can be read back."""
        with path.open("w") as out:
            out.write("NAME case\nOBJSENSE\n    MAX\nROWS\n N value\n")
            out.writelines(f" L c{j}\n" for j in range(len(self.capacities)))
            out.write("COLUMNS\n    begin 'MARKER' 'INTORG'\n")
            for i, column in enumerate(self.columns):
                out.write(f"    x{i} value {self.values[i]}\n")
                out.writelines(f"    x{i} c{j} {size}\n" for j, size in column)
            out.write("    end 'MARKER' 'INTEND'\nRHS\n")
            out.writelines(f"    rhs c{j} {room}\n" for j, room in enumerate(self.capacities))
            out.write("BOUNDS\n")
            out.writelines(f" UP most x{i} {most}\n" for i, most in enumerate(self.most))
            out.write("ENDATA\n")

    def rows(self) -> list[list[tuple[int, Number]]]:
        """Each constraint's items, with their sizes."""
        rows: list[list[tuple[int, Number]]] = [[] for _ in self.capacities]
        for i, column in enumerate(self.columns):
            for j, size in column:
                rows[j].append((i, size))
        return rows

    def check(self, selection: Mapping[int, int]) -> float:
        """The value of so many copies of each item, if they fit with no tolerance at all."""
        room = [exact(capacity) for capacity in self.capacities]
        for i, copies in selection.items():
            if not 0 <= copies <= self.most[i]:
                raise InfeasibleError(f"x{i} has {copies} copies")
            for j, size in self.columns[i]:
                room[j] -= exact(size) * copies
                if room[j] < 0:
                    raise InfeasibleError(f"c{j} is overloaded")
        return float(sum(exact(self.values[i]) * copies for i, copies in selection.items()))


def exact(number: Number) -> int | Fraction:
    return number if isinstance(number, int) else Fraction(number)

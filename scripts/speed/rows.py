"""The benchmark's table: each row compares two measurements of one run."""

import csv
from dataclasses import asdict, dataclass, fields
from pathlib import Path


@dataclass
class Row:
    """The ratio `measured / base`, with the bound beyond which `--check` calls it a regression, if any."""

    case: str
    measured: float
    base: float
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""
    part: str = ""
    machine: str = ""

    @property
    def ratio(self) -> float:
        return self.measured / self.base

    @property
    def is_within_bounds(self) -> bool:
        return (self.at_least or 0.0) <= self.ratio <= (self.at_most or float("inf"))


def load(path: Path) -> list[Row]:
    """The rows of an earlier run, if there was one."""
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        return [
            Row(
                row["case"],
                float(row["measured"]),
                float(row["base"]),
                float(row["at_least"]) if row["at_least"] else None,
                float(row["at_most"]) if row["at_most"] else None,
                row["note"],
                row["part"],
                row["machine"],
            )
            for row in csv.DictReader(file)
        ]


def save(rows: list[Row], path: Path) -> None:
    partial = path.with_suffix(".partial")
    with partial.open("w", newline="", encoding="utf-8") as file:
        columns = ["part", *(field.name for field in fields(Row) if field.name != "part")]
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(
            asdict(row) | {"measured": f"{row.measured:.6g}", "base": f"{row.base:.6g}"} for row in rows
        )
    partial.replace(path)

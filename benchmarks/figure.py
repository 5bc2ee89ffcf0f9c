"""One line of the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    result: str
    target: str = ""
    met: bool | None = None  # None where there is no target

    def __str__(self) -> str:
        verdict = (
            "" if self.met is None else f"  [{'met' if self.met else 'MISSED'}: {self.target}]"
        )
        return f"{self.name:<42} {self.result}{verdict}"

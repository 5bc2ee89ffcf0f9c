"""Loads the shipped profiles and the user's. A broken one is reported and skipped."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from damkit import paths
from damkit.devices import values
from damkit.devices.profile import FORMAT, Profile
from damkit.errors import DamkitError, InputError
from damkit.files import documents, text
from damkit.i18n import tr

MAX_VARIANTS = 200
_MAX_ITEMS = 500_000  # values in all of a file's variants together
_NAMED_LISTS = ("channel", "setting", "info", "action")


@dataclass
class Catalog:
    profiles: dict[str, Profile] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    _sources: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Profile]:
        return iter(sorted(self.profiles.values(), key=lambda profile: profile.rank))

    def __getitem__(self, model: str) -> Profile:
        if profile := self.find(model):
            return profile
        raise InputError(
            tr(
                "There is no model '{model}'. Known models: {known}.",
                model=model,
                known=", ".join(sorted(self.profiles)),
            )
        )

    def find(self, model: str) -> Profile | None:
        """By ID or name, however it is spaced or capitalised."""
        wanted = _squeezed(model)
        return self.profiles.get(model) or next(
            (p for p in self.profiles.values() if wanted in (_squeezed(p.id), _squeezed(p.name))),
            None,
        )

    @property
    def wildcards(self) -> list[int]:
        return sorted({p.factory.wildcard for p in self if p.factory.wildcard is not None})

    def add_folder(self, folder: Path) -> None:
        try:
            found = sorted(folder.iterdir())
        except (FileNotFoundError, NotADirectoryError):
            return
        except OSError as error:
            self.problems.append(str(text.cannot_read(folder, error)))
            return
        for path in found:
            if path.name.lower().endswith(".toml.txt"):
                self.problems.append(
                    tr("{path} is ignored: remove '.txt' from its name.", path=path)
                )
            elif path.suffix.lower() == ".toml" and not path.name.startswith("."):
                try:
                    self.add_file(path)
                except InputError as error:
                    self.problems.append(str(error))

    def add_file(self, path: Path) -> list[Profile]:
        data = documents.read_toml(path, FORMAT)
        if (parent := data.pop("extends", None)) is not None:
            if not isinstance(parent, str) or parent not in self._sources:
                raise InputError(
                    tr("{path}: extends: there is no model '{model}'.", path=path, model=parent)
                )
            data = _merged(self._sources[parent] | {"rank": 0}, data)
        variants = data.pop("variant", [{}])
        if not isinstance(variants, list) or not all(isinstance(v, dict) for v in variants):
            raise InputError(tr("{path}: variant: write each one as [[variant]].", path=path))
        if len(variants) > MAX_VARIANTS or len(variants) * _size(data) > _MAX_ITEMS:
            raise InputError(
                tr(
                    "{path}: variant: a file may have {limit} at most, and fewer of a large "
                    "profile. Split it.",
                    path=path,
                    limit=MAX_VARIANTS,
                )
            )
        sources = [_merged(data, variant) for variant in variants]
        profiles = [documents.validate(Profile, source, path) for source in sources]
        for profile in profiles:
            _check_defaults(profile, path)
        for profile, source in zip(profiles, sources, strict=True):
            self.profiles[profile.id], self._sources[profile.id] = profile, source
        return profiles


def load_catalog(user_folder: Path | None = None) -> Catalog:
    """A user's profile replaces a shipped one with the same ID."""
    catalog = Catalog()
    catalog.add_folder(paths.shipped("resources", "profiles"))
    if not catalog.profiles:
        raise DamkitError(tr("The profiles that come with damkit are missing. Install it again."))
    catalog.add_folder(user_folder or paths.user_profiles())
    return catalog


def _check_defaults(profile: Profile, path: Path) -> None:
    for point in profile.templates:
        if point.default is not None and not point.scaled_by:
            try:
                values.parse(point, point.default, {})
            except InputError as error:
                raise InputError(f"{path}: default: {error}") from error


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Tables merge by key, and points by name. `without` drops points."""
    result = base | changes
    listed = result.pop("without", [])
    without = set(map(str, listed)) if isinstance(listed, list) else None
    for key, value in result.items():
        old, new = base.get(key), changes.get(key)
        if isinstance(old, dict) and isinstance(new, dict):
            result[key] = old | new
        elif key in _NAMED_LISTS and _are_points(value) and without is not None:
            if _are_points(old) and new is not None:
                points = {point["name"]: point for point in base[key]}
                value = [
                    *(points | {p["name"]: points.get(p["name"], {}) | p for p in new}).values()
                ]
            result[key] = [point for point in value if point["name"] not in without]
    return result


def _size(value: object) -> int:
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return 1 + sum(map(_size, parts))


def _are_points(value: object) -> bool:
    return isinstance(value, list) and all(
        isinstance(point, dict) and isinstance(point.get("name"), str) for point in value
    )


def _squeezed(name: str) -> str:
    return "".join(char for char in values.normal(name) if char.isalnum())

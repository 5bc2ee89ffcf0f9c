"""What the user has found and named, so that it reopens without a search."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from damkit import paths
from damkit.bus.ports import is_demo, normal_name
from damkit.devices.points import Value
from damkit.errors import FileUnavailable, InputError
from damkit.files.documents import Document
from damkit.protocol.line import Line
from damkit.store import records
from damkit.store.records import Place

FORMAT = 1
MAX_MODULES = 5000

Key = tuple[str, int, int, str, str]


def _port(name: str) -> str:
    try:
        return normal_name(name)
    except InputError as error:
        raise ValueError(str(error)) from error


Port = Annotated[str, AfterValidator(_port)]


class SavedModule(Place):
    port: Port
    model: str | None = None
    picked: bool = False  # the user chose the model
    candidates: tuple[str, ...] = ()
    tag: str = ""
    channel_names: dict[str, str] = Field(default_factory=dict)
    stated: dict[str, Value] = Field(default_factory=dict)
    rack_start: Annotated[int, Field(ge=1, le=247)] | None = None  # as the user confirmed it
    rack_size: Annotated[int, Field(ge=1, le=64)] | None = None

    @property
    def key(self) -> Key:
        return key_of(self.port, self.address, self.line)

    def changed(self, **changes: object) -> "SavedModule":
        return self.model_copy(update=changes)

    def moved(self, address: int, line: Line) -> "SavedModule":
        return self.changed(address=address, **vars(line))


class Contents(Document):
    format: int = FORMAT
    ports: tuple[Port, ...] = ()
    modules: Annotated[tuple[SavedModule, ...], Field(max_length=MAX_MODULES)] = ()


def key_of(port: str, address: int, line: Line) -> Key:
    return port, address, line.baud, line.parity, line.framing


def default_path() -> Path:
    return paths.user_folder() / "workspace.json"


class Workspace:
    """Demo modules are held but never saved: the simulator forgets its changes too."""

    def __init__(self, path: Path, contents: Contents, problem: str = "") -> None:
        self.path, self.problem = path, problem
        self.ports = list(dict.fromkeys([*contents.ports, *(m.port for m in contents.modules)]))
        self.modules = {module.key: module for module in contents.modules}
        self.on_change: Callable[[], None] = self.save
        self._saved = dict(self.modules)

    @classmethod
    def open_default(cls) -> "Workspace":
        path = default_path()
        try:
            return cls(path, *records.load_or_set_aside(path, Contents, FORMAT))
        except FileUnavailable as error:  # saving reads it again, so nothing in it is lost
            return cls(path, Contents(), str(error))

    @classmethod
    def open(cls, path: Path) -> "Workspace":
        """A file that the user chose. An unreadable one is refused and left where it is."""
        return cls(path, records.load(path, Contents, FORMAT))

    def on_port(self, port: str) -> list[SavedModule]:
        modules = (module for module in self.modules.values() if module.port == port)
        return sorted(modules, key=lambda module: module.key)

    def find(self, port: str, address: int, line: Line) -> SavedModule | None:
        return self.modules.get(key_of(port, address, line))

    def add_port(self, port: str) -> None:
        if port not in self.ports:
            self.ports.append(port)
            self.on_change()

    def remove_port(self, port: str) -> None:
        self.ports = [other for other in self.ports if other != port]
        self.modules = {key: m for key, m in self.modules.items() if m.port != port}
        self.on_change()

    def put(self, module: SavedModule, *, replacing: SavedModule | None = None) -> None:
        if replacing:
            self.modules.pop(replacing.key, None)
        self.modules[module.key] = module
        if module.port not in self.ports:
            self.ports.append(module.port)
        self.on_change()

    def remove(self, module: SavedModule) -> None:
        self.modules.pop(module.key, None)
        self.on_change()

    def save_as(self, path: Path) -> None:
        self._write(path, self.modules)
        self.path = path

    def save(self) -> None:
        """Keeps what another damkit has saved meanwhile, and never overwrites a damaged file."""
        theirs, problem = records.load_or_set_aside(self.path, Contents, FORMAT)
        self.problem = problem or self.problem
        merged = dict(self.modules)
        for module in theirs.modules:
            if self.modules.get(module.key) == self._saved.get(module.key):
                merged[module.key] = module
        self._write(self.path, merged)

    def _write(self, path: Path, modules: dict[Key, SavedModule]) -> None:
        kept = tuple(module for module in modules.values() if not is_demo(module.port))
        ports = dict.fromkeys([*self.ports, *(module.port for module in kept)])
        real = tuple(port for port in ports if not is_demo(port))
        records.save(path, Contents(ports=real, modules=kept))
        self._saved = dict(self.modules)

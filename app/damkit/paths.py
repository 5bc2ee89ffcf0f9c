"""Where damkit's shipped files and the user's own files live."""

import os
from pathlib import Path


def shipped(*parts: str) -> Path:
    """A path under `resources` or `translations`, in a wheel, a bundle or a checkout."""
    package = Path(__file__).parent
    root = package if (package / "resources").is_dir() else package.parents[1]
    return root.joinpath(*parts)


def user_folder() -> Path:
    if home := os.environ.get("DAMKIT_HOME"):
        return Path(home)
    import platformdirs

    return platformdirs.user_config_path("damkit", appauthor=False, roaming=True)


def user_profiles() -> Path:
    return user_folder() / "profiles"

"""What the headings of a plan mean."""

import functools
import re

from damkit.devices.catalog import Catalog
from damkit.devices.values import normal

NOTES = ""  # a column for people, which damkit skips

_ALIASES = {
    "tag": ("tag", "位号", "标签", "标记", "名称", "设备位号"),
    "model": ("model", "型号", "设备型号", "模块型号", "产品型号"),
    "address": (
        "address",
        "addr",
        "new address",
        "地址",
        "新地址",
        "设备地址",
        "模块地址",
        "站号",
        "从站地址",
        "目标地址",
    ),
    "baud": ("baud", "baud rate", "new baud", "波特率", "新波特率", "目标波特率"),
    "current_address": (
        "current address",
        "old address",
        "当前地址",
        "现地址",
        "原地址",
        "旧地址",
        "现有地址",
    ),
    "current_baud": (
        "current baud",
        "current baud rate",
        "old baud",
        "当前波特率",
        "现波特率",
        "原波特率",
        "旧波特率",
        "现有波特率",
    ),
    "parity": ("parity", "校验", "校验位"),
    NOTES: (
        "note",
        "notes",
        "comment",
        "comments",
        "remarks",
        "description",
        "location",
        "no",
        "备注",
        "说明",
        "位置",
        "序号",
    ),
}


def squeezed(heading: object) -> str:
    """Without spacing, case, or a unit in brackets."""
    return re.sub(r"[(\[].*[)\]]$|[\W_]", "", normal(str(heading)[:100]))


@functools.cache
def _fixed() -> dict[str, str]:
    return {squeezed(alias): name for name, aliases in _ALIASES.items() for alias in aliases}


def fixed_name(heading: object) -> str | None:
    return _fixed().get(squeezed(heading))


def setting_names(catalog: Catalog) -> dict[str, dict[str, str]]:
    """Per model, the setting that a heading names: by name, or by label in either language."""
    result = {}
    for profile in catalog:
        settings = profile.expand(profile.setting)
        labels = {squeezed(t): s.name for s in settings for t in (s.label.en, s.label.zh) if t}
        result[profile.id] = labels | {squeezed(s.name): s.name for s in settings}
    return result

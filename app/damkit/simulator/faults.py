"""A switch for each way in which real buses misbehave."""

from dataclasses import dataclass
from typing import Literal


@dataclass
class LineFaults:
    latency_s: float = 0.001  # received bytes are handed over this often
    echo: bool = False
    lead: bytes = b""  # stray bytes before each reply
    trail: bytes = b""
    corrupt: float = 0.0  # the share of replies with a flipped bit
    drop: float = 0.0
    late: float = 0.0  # the share of replies that come `late_s` late
    late_s: float = 0.4
    noise_per_s: float = 0.0  # random bytes, as on a line without bias
    swapped: bool = False  # A and B: nothing gets through, and the idle line reads as a break
    other_master_s: float = 0.0  # another master polls this often
    unplug_after: int = 0  # the port vanishes at this request
    refused_parities: str = ""


@dataclass
class ModuleFaults:
    delay_s: float = 0.004
    deaf_s: float = 0.0  # ignores the line after a request for another address
    mute: bool = False  # silence instead of exceptions
    wildcard_reply_from_own: bool = False
    applies: Literal["after_reply", "before_reply", "power_cycle"] = "after_reply"
    ignores_writes: bool = False
    misfit: bool = False  # replies do not fit their requests
    busy: int = 0  # this many requests get exception 06
    max_read: int = 125
    record_bytes: int = 1  # per step of a file record number
    swaps_mask: bool = False
    relocks_after_s: float = 60.0
    keeps_line_in_bootloader: bool = True
    loses_ack_of_block: int = -1

"""Writes a generated task into its folder."""

import secrets
from collections.abc import Mapping
from pathlib import Path


def save(folder: Path, files: Mapping[str, str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        # Another shard of the sweep may be reading them.
        draft = folder / f".{name}.{secrets.token_hex(8)}"
        draft.write_text(text, encoding="utf-8")
        draft.replace(folder / name)

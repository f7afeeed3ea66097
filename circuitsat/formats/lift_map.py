"""The map that ``preprocess`` writes and ``lift`` reads: one JSON object."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from typing import get_args, get_origin, get_type_hints

from circuitsat import formats
from circuitsat.formats.text.faults import printable
from circuitsat.support.errors import InputError

KIND = "circuitsat-map"
VERSION = 1


@dataclass(frozen=True)
class MapFile:
    """The fields are those of the file; docs/preprocessing.md describes them."""

    instance_format: str
    instance_sha256: str
    instance_paths: list[str]
    instance_base64: str
    frames: int
    properties: list[int]
    output_format: str
    output_names: list[str]
    same_costs: bool
    decoder: str

    def to_bytes(self) -> bytes:
        return (
            json.dumps({"kind": KIND, "version": VERSION, **asdict(self)}, indent=1).encode()
            + b"\n"
        )

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> MapFile:
        try:
            fields = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise damaged(name, f"it is not JSON ({error})") from None
        if not isinstance(fields, dict) or fields.get("kind") != KIND:
            raise damaged(name, f'it lacks "kind": "{KIND}"')
        if not _fits(fields.get("version"), int) or fields["version"] != VERSION:
            found = repr(fields.get("version"))[:20]
            raise InputError(
                printable(f"{name}: map version {found}; this release reads {VERSION}")
            )
        hints = get_type_hints(cls)
        for key, hint in hints.items():
            if not _fits(fields.get(key), hint):
                raise damaged(name, f'"{key}" is missing or has the wrong type')
            if key.endswith("_format") and fields[key] not in formats.FORMATS:
                raise damaged(name, f'"{key}" names no format')
        return cls(**{key: fields[key] for key in hints})


def damaged(name: str, cause: str) -> InputError:
    return InputError(printable(f"{name}: not a usable map of circuitsat preprocess: {cause}"))


def _fits(value: object, hint: object) -> bool:
    if get_origin(hint) is list:
        return isinstance(value, list) and all(_fits(item, get_args(hint)[0]) for item in value)
    return type(value) is hint and not (isinstance(value, int) and value < 0)

"""The map that ``preprocess`` writes and ``lift`` reads: one JSON object."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, fields
from typing import ClassVar, get_args, get_origin, get_type_hints

from circuitsat import formats
from circuitsat.model.design import Design
from circuitsat.model.instance import Format
from circuitsat.support.errors import InputError
from circuitsat.support.text import printable

KIND = "circuitsat-map"


@dataclass(frozen=True)
class MapFile:
    """The fields are those of the file; docs/preprocessing.md describes them."""

    version: ClassVar[int]
    instance_format: Format
    instance_sha256: str
    instance_paths: list[str]
    instance_base64: str
    properties: list[int]
    output_format: Format

    def to_bytes(self) -> bytes:
        content = {"kind": KIND, "version": self.version, **asdict(self)}
        return json.dumps(content, indent=1).encode() + b"\n"

    @staticmethod
    def from_bytes(data: bytes, name: str) -> FlatMap | DesignMap:
        try:
            content = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise damaged(name, f"it is not JSON ({error})") from None
        if not isinstance(content, dict) or content.get("kind") != KIND:
            raise damaged(name, f'it lacks "kind": "{KIND}"')
        version = content.get("version")
        if not _fits(version, int) or version not in (FlatMap.version, DesignMap.version):
            found = repr(version)[:20]
            raise InputError(printable(f"{name}: map version {found}; this release reads 1 and 2"))
        kind = FlatMap if version == FlatMap.version else DesignMap
        hints, keys = get_type_hints(kind), [each.name for each in fields(kind)]
        for key in keys:
            if not _fits(content.get(key), str if hints[key] == Format else hints[key]):
                raise damaged(name, f'"{key}" is missing or has the wrong type')
            if key.endswith("_format") and content[key] not in formats.FORMATS:
                raise damaged(name, f'"{key}" names no format')
        return kind(**{key: content[key] for key in keys})


@dataclass(frozen=True)
class FlatMap(MapFile):
    """For a problem that is written without latches."""

    version = 1
    frames: int
    output_names: list[str]
    same_costs: bool
    decoder: str


@dataclass(frozen=True)
class DesignMap(MapFile):
    """For a design that stays one."""

    version = 2
    inputs: list[int]
    latches: list[int]
    equalities: str
    depth: int


def circuit_in(text: str, key: str, name: str) -> Design:
    """A field that holds ASCII AIGER."""
    try:
        design = formats.read(text.encode(errors="replace"), "aag").problem
    except InputError as error:
        raise damaged(name, f'"{key}" is not AIGER ({error})') from None
    assert isinstance(design, Design)
    return design


def damaged(name: str, cause: str) -> InputError:
    return InputError(printable(f"{name}: not a usable map of circuitsat preprocess: {cause}"))


def _fits(value: object, hint: object) -> bool:
    if get_origin(hint) is list:
        return isinstance(value, list) and all(_fits(item, get_args(hint)[0]) for item in value)
    return type(value) is hint and not (isinstance(value, int) and value < 0)

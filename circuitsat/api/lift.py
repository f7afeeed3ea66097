"""``circuitsat.lift``."""

from __future__ import annotations

import base64
import hashlib
import os
import time
from dataclasses import replace

from circuitsat.api.files import content_of, read_named
from circuitsat.api.lifting import designs, flat
from circuitsat.formats.lift_map import DesignMap, MapFile, damaged
from circuitsat.formats.text.input import Readable, name_of
from circuitsat.model.instance import Instance
from circuitsat.pipeline.result import Result, published
from circuitsat.support.errors import InputError, WrongAnswerError
from circuitsat.support.text import printable


def lift(map: Readable, solution: Readable, *, instance: Readable | None = None) -> Result:
    """Turn a solver's answer to a preprocessed problem into one to the original.

    A model, trace or certificate is checked against the original, which is read from where the map
    says unless ``instance`` is given. A certificate for the original is in ``Result.proof``. Any
    other claim of ``unsat``, and one of optimality, is the other solver's word.
    Raises ``InputError`` if the three do not belong together.
    """
    started, name = time.monotonic(), name_of(map)
    description = MapFile.from_bytes(content_of(map), name)
    original = _original(description, name, instance)
    try:
        if isinstance(description, DesignMap):
            result = designs.lifted(description, name, original, solution)
        else:
            result = flat.lifted(description, name, original, solution)
    except WrongAnswerError as error:
        cause = f"does not lift to a solution of {original.name}: {error}"
        advice = f"it is wrong, or answers another problem than that of {name}"
        raise InputError(printable(f"{name_of(solution)} {cause}; {advice}")) from None
    return published(replace(result, seconds=time.monotonic() - started))


def _original(description: MapFile, name: str, given: Readable | None) -> Instance:
    source: Readable
    folder = os.path.dirname(os.path.realpath(name))
    paths = (os.path.normpath(os.path.join(folder, path)) for path in description.instance_paths)
    if given is not None:
        source = given
    elif description.instance_base64:
        try:
            source = base64.b64decode(description.instance_base64, validate=True)
        except ValueError:
            raise damaged(name, '"instance_base64" is not Base64') from None
    elif found := next(filter(os.path.isfile, paths), None):
        source = found
    else:
        where = (description.instance_paths or ["its instance"])[-1]
        raise InputError(printable(f"{name}: cannot find {where}; name it with --instance FILE"))
    content = content_of(source)
    if hashlib.sha256(content).hexdigest() != description.instance_sha256:
        cause = f"belongs to another instance than {name_of(source)}, or that file has changed"
        raise InputError(printable(f"{name}: this map {cause}"))
    return read_named(content, name_of(source), description.instance_format)

"""Has Yosys preprocess the sources, and finds the modules that libraries must supply."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from circuitsat.formats.text.faults import printable
from circuitsat.formats.verilog.source.modules import instantiations, modules_of
from circuitsat.formats.verilog.source.text import Text
from circuitsat.formats.verilog.yosys import Yosys
from circuitsat.support.errors import InputError, UsageError

_DUMP = re.compile(
    r"-- Verilog code after preprocessor --\n(.*)-- END OF DUMP --", re.DOTALL | re.MULTILINE
)
_NOT_FOUND = re.compile(r"`file_notfound ([^\n]*)")
_HOT = r"/\*[ \t]*(?:synopsys|synthesis)[ \t]*"
_SKIPPED = re.compile(rf"{_HOT}translate_off[ \t]*\*/.*?{_HOT}translate_on[ \t]*\*/", re.DOTALL)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_CHECK = re.compile(r"\b(?:assert|assume|cover|bind)\b|\$error|\$fatal")


@dataclass
class Sources:
    files: list[str] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)
    includes: list[str] = field(default_factory=list)
    parameters: dict[str, str] = field(default_factory=dict)
    library_files: list[str] = field(default_factory=list)
    """Their modules are never the top one."""
    library_folders: list[str] = field(default_factory=list)
    """A module that no source has is looked for in a file of its name."""
    extensions: list[str] = field(default_factory=lambda: [".v", ".sv"])
    top: str | None = None
    flags: str = ""
    """For ``read_verilog``."""
    lists: list[str] = field(default_factory=list)
    """The file lists that have been read."""


def preprocessed(yosys: Yosys, sources: Sources) -> tuple[str, list[str]]:
    """The text of all sources, and the files that came from libraries."""
    libraries, available = list(sources.library_files), _library_modules(sources)
    while True:
        code = _without_skipped(_run(yosys, sources, [*sources.files, *libraries]))
        if not available:
            return code, libraries
        text = Text(code, yosys.restored)
        used = {text.words[at] for at in instantiations(text, available)}
        missing = sorted(used - modules_of(text).keys())
        if not missing:
            return code, libraries
        libraries += [available.pop(name) for name in missing]


def _library_modules(sources: Sources) -> dict[str, str]:
    found: dict[str, str] = {}
    for folder in sources.library_folders:
        try:
            names = sorted(os.listdir(folder))
        except OSError as error:
            raise InputError(printable(f"{folder}: {error.strerror}")) from None
        for extension in sources.extensions:
            for name in (name for name in names if name.endswith(extension)):
                found.setdefault(name.removesuffix(extension), os.path.join(folder, name))
    return found


def _run(yosys: Yosys, sources: Sources, files: Sequence[str]) -> str:
    """Yosys goes on to parse the text. Its errors then do not count, as the text will change."""
    lines = _definitions(sources.defines)
    for file in files:
        _require_file(file)
        lines += ["`default_nettype wire", f'`include "{yosys.in_quotes(file)}"']
    yosys.write("sources.v", "\n".join(lines) + "\n")
    folders = [*sources.includes, *yosys.folders_of_links]
    flags = " ".join([sources.flags, *(f"-I{yosys.as_word(folder)}" for folder in folders)])
    read = f"read_verilog -formal -sv -defer -ppdump {flags} {yosys.word('sources.v')}"
    run = yosys.finished([("reading", [f"tee -q -o {yosys.word('dump')} {read}"])])
    dump = _DUMP.search(yosys.read("dump"))
    if not dump:
        raise run.error or InputError("yosys: it did not preprocess the sources")
    if missing := _NOT_FOUND.search(dump[1]):
        place = Text(_directives(dump[1][: missing.start()]), yosys.restored).place(0)
        raise place.fault(f"cannot find the include file {missing[1]}")
    return dump[1]


def _directives(code: str) -> str:
    """Only the lines and the changes of file."""
    return "".join(re.findall(r"`file_p[^\n]*|\n", code))


def _definitions(defines: Mapping[str, str]) -> list[str]:
    for name, value in defines.items():
        if not re.fullmatch(r"[A-Za-z_][\w$]*", name, re.ASCII):
            raise UsageError(f"{name!r} cannot be the name of a macro")
        if re.search(r'[\n\r\0]|\\$|/\*|"""', value) or re.sub(r"\\.", "", value).count('"') % 2:
            raise UsageError(f"the value of the macro {name} must end on its line: {value!r}")
    return [f"`define {name} {value}" for name, value in defines.items()]


def _require_file(path: str) -> None:
    try:
        with open(path, "rb") as file:
            start = file.read(4)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(printable(f"{path}: cannot read: {cause}")) from None
    if b"\0" in start or start.startswith((b"\xff\xfe", b"\xfe\xff")):
        raise InputError(printable(f"{path}: this is not text in UTF-8, which Yosys needs"))


def _without_skipped(code: str) -> str:
    """What ``translate_off`` hides is read after all, if some of it is a check."""
    code = code.replace("\ufeff", "")
    if not any(_CHECK.search(_COMMENT.sub("", part)) for part in _SKIPPED.findall(code)):
        code = _SKIPPED.sub(lambda part: _directives(part[0]), code)
    return re.sub(_HOT, "/* ", code)

"""Compile the kernels: every module of the package that says ``import cython``.

A kernel with the line ``# build: vector`` is compiled a second time for AVX2 on x86-64, and
``circuitsat.support.dispatch`` picks one of the two when it runs. With
``CIRCUITSAT_CHECKED=1`` in the environment, kernels check every array index.
"""

import hashlib
import os
import platform
import re
import shutil
from pathlib import Path

import Cython
from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

CHECKED = os.environ.get("CIRCUITSAT_CHECKED") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}
FLAGS = ["-O2", "-ftree-vectorize", "-g0"]
AVX2_FLAGS = ["-mavx2", "-mfma", "-mpopcnt"]
# Cython's memoryview runtime is compiled once, into this module, instead of into every kernel.
RUNTIME = "circuitsat._cython_runtime"
GENERATED = Path("build/kernels")
JOBS = os.cpu_count() or 1


def kernel_extensions() -> list[Extension]:
    found = []
    for path in sorted(Path("circuitsat").rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        if not re.search(r"^import cython$", text, re.MULTILINE):
            continue
        name = ".".join(path.with_suffix("").parts)
        found.append(Extension(name, [str(path)], extra_compile_args=FLAGS))
        if "\n# build: vector\n" in text and platform.machine().lower() in ("x86_64", "amd64"):
            flags = FLAGS + AVX2_FLAGS
            found.append(Extension(f"{name}_avx2", [str(path)], extra_compile_args=flags))
    return [Extension(RUNTIME, [], extra_compile_args=["-O1", "-g0"]), *found]


def fingerprint(extension: Extension) -> str:
    """Hash everything that a compiled kernel depends on. File times are not trusted."""
    settings = (Cython.__version__, DIRECTIVES, extension.extra_compile_args)
    digest = hashlib.sha256(repr(settings).encode())
    for source in extension.sources:
        for dependency in sorted(create_dependency_tree().all_dependencies(source)):
            digest.update(Path(dependency).read_bytes())
    return digest.hexdigest()


def with_own_source(extension: Extension) -> Extension:
    """Give an AVX2 twin a copy of its source, since Cython names its output after the source."""
    if extension.name.endswith("_avx2"):
        copy = GENERATED / f"{extension.name}.py"
        shutil.copyfile(extension.sources[0], copy)
        extension.sources = [str(copy)]
    return extension


class BuildKernels(build_ext):
    """Builds in parallel, and in a checkout only what has changed."""

    extensions: list[Extension]

    def run(self) -> None:
        GENERATED.mkdir(parents=True, exist_ok=True)
        wanted = self.extensions
        prints = {extension.name: fingerprint(extension) for extension in wanted}
        stale = [e for e in wanted if not (self.inplace and self.is_current(e, prints[e.name]))]
        if self.inplace:
            self.remove_orphans()
        if stale:
            self.compile(stale)
        if self.inplace:
            for extension in stale:
                (GENERATED / f"{extension.name}.sha256").write_text(prints[extension.name])
        self.extensions = wanted

    def is_current(self, extension: Extension, expected: str) -> bool:
        stamp = GENERATED / f"{extension.name}.sha256"
        built = Path(self.get_ext_filename(extension.name))
        return built.exists() and stamp.exists() and stamp.read_text() == expected

    def remove_orphans(self) -> None:
        """A compiled module would hide the source of a file that is no longer a kernel."""
        wanted = {Path(self.get_ext_filename(extension.name)) for extension in self.extensions}
        for built in Path("circuitsat").rglob("*" + self.get_ext_filename("x")[1:]):
            if built not in wanted:
                built.unlink()

    def compile(self, stale: list[Extension]) -> None:
        translated = cythonize(
            [with_own_source(extension) for extension in stale],
            build_dir=str(GENERATED),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=RUNTIME,
            nthreads=JOBS if len(stale) > 2 else 0,
            force=True,
            quiet=True,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in stale:
            extension.sources = sources[extension.name]
        self.extensions, self.parallel, self.force = stale, JOBS, True
        super().run()


class BuildWithRecipes(build_py):
    """Ships the recipes and the Make rules of ``pipelines/`` inside the package."""

    def run(self) -> None:
        super().run()
        for recipe in (*Path("pipelines").glob("*.toml"), Path("pipelines/circuitsat.mk")):
            target = Path(self.build_lib, "circuitsat", "recipes")
            target.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(recipe, target / recipe.name)


if __name__ == "__main__":
    setup(
        ext_modules=kernel_extensions(),
        cmdclass={"build_ext": BuildKernels, "build_py": BuildWithRecipes},
    )

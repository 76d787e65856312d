"""Lets a pickle of release 0.1 find the classes that have since moved within their packages."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_GONE = {
    "analysis": "assessment cheapest_cover condition costs cover_design factors field_fit fits "
    "interaction plan posterior prescription profile repair_year sensitivity sweep_axes "
    "update_summary verify",
    "field": "population profiles",
    "life": "combined crack_width draw exposure fib34 fick flexure life365 limits load_cracks "
    "marching materials measures member numerical protection shear table weather working",
    "models": "_column _deflection",
    "reliability": "_derived _distributions _inputs _particles _sobol_indices _tabulated",
}


def by_old_name(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module that once held classes."""

    def find(name: str) -> Any:
        from pkgutil import walk_packages

        top = import_module(".".join(module.split(".")[:2]))
        # Python also asks a package for its modules, and any module for its special names.
        if name[:1].isupper() or name == "diffusivity":
            for inner in walk_packages(top.__path__, f"{top.__name__}."):
                found = vars(import_module(inner.name)).get(name)
                if getattr(found, "__module__", None) == inner.name:
                    return found
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _Finder:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, last = name.removeprefix("coverlife.").partition(".")
        is_gone = name.startswith("coverlife.") and last in _GONE.get(package, "").split()
        return ModuleSpec(name, self) if is_gone else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = by_old_name(module.__name__)


sys.meta_path.append(_Finder())

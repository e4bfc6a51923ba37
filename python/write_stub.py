"""Writes linklab/__init__.pyi, in which each function lists its keywords. The build runs it.

Usage: write_stub.py FOLDER_OF_THE_BUILT_CORE STUB
"""

import ast
import importlib
import json
import sys
import types
from pathlib import Path

SOURCE = Path(__file__).parent / "linklab"
HEAD = """# Written by the build, from the commands' flags.
import os
from collections.abc import Callable, Iterable
from typing import Any, SupportsFloat, SupportsIndex, overload

from numpy.typing import ArrayLike

from . import _results
from ._call import LinkWarning as LinkWarning
from ._figure import Figure as Figure
from ._results import Analysis as Analysis, Decoded as Decoded, Result as Result, Results as Results, Signal as Signal
from ._settings import OptionError as OptionError

__version__: str
_Message = str | bytes | bytearray | memoryview | None

class Sweep(Results[Point]):
    def figure(self, **options: Any) -> Figure: ...
"""
# A call whose JSON has each field of the class.
SAMPLE_CALLS = {
    "Report": ("run", {"text": b"a", "arq": b"stop-and-wait", "missing": b"true"}),
    "Point": ("sweep", {"ebn0": b"0", "max-bits": b"1000"}),
}


def fields_stub(core: types.ModuleType, name: str) -> str:
    outcome = core.call(*SAMPLE_CALLS[name], set(), None, False, None, None)
    kinds = {bool: "bool", int: "int", float: "float", str: "str"}  # a null could stand for any of them
    fields = json.loads(outcome["json"])
    lines = [f"    {field}: {kinds.get(type(value), 'Any')}\n" for field, value in fields.items() if field != "return"]
    return f"class {name}(_results.{name}):\n" + "".join(lines)


def function_stub(keywords: types.ModuleType, function: ast.FunctionDef) -> str:
    command = function.name
    own = {parameter.arg for parameter in function.args.args + function.args.kwonlyargs}
    flags = keywords.flags_of(command)
    for parameter in function.args.args:
        if parameter.arg in flags:
            parameter.annotation = ast.Name(keywords.annotation(command, flags[parameter.arg]))
    for name, flag in flags.items():
        if name not in own:
            function.args.kwonlyargs.append(ast.arg(name, ast.Name(keywords.annotation(command, flag))))
            function.args.kw_defaults.append(ast.Constant(None))
    function.args.kwarg = None
    function.decorator_list = []
    function.body = [ast.Expr(ast.Constant(f"{ast.get_docstring(function)}\n{keywords.help_of(command)}\n"))]
    if not isinstance(function.returns, ast.BinOp):
        return ast.unparse(function) + "\n"

    # One line code gives one result, and a list of them gives a list.
    line_code = next(arg for arg in function.args.args + function.args.kwonlyargs if arg.arg == "line_code")
    function.decorator_list = [ast.Name("overload")]
    text = ""
    one, several = function.returns.left, function.returns.right
    for codes, result in [("str | None", one), ("Iterable[Any] | None", several)]:
        function.returns = result
        line_code.annotation = ast.Name(codes)
        text += ast.unparse(function).replace("\n    ", "  # type: ignore\n    ", 1) + "\n"
    return text


def main(core_folder: str, stub: str) -> None:
    # The package's own __init__ would import NumPy, which a build need not have.
    package = types.ModuleType("linklab")
    package.__path__ = [core_folder, str(SOURCE)]
    sys.modules["linklab"] = package
    core, keywords = (importlib.import_module(f"linklab.{name}") for name in ("_core", "_keywords"))

    tree = ast.parse((SOURCE / "__init__.py").read_text())
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef) and node.decorator_list]
    parts = [
        HEAD,
        *(fields_stub(core, name) for name in SAMPLE_CALLS),
        *(function_stub(keywords, one) for one in functions),
    ]
    Path(stub).write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])

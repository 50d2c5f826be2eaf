"""Python modules with lists of names. They are parsed, never run."""

import ast
from collections.abc import Iterator
from pathlib import Path

from onoma.data.converting import Row, find, native_row

_LOCALES = ("ar_AA", "ar_DZ", "ar_PS", "ar_SA", "fa_IR", "ko_KR", "uk_UA", "zh_CN", "zh_TW")
_KINDS = {"first": "given", "last": "surname"}


def convert(folder: Path) -> Iterator[Row]:
    for locale in _LOCALES:
        module = ast.parse(find(folder, f"{locale}/__init__.py").read_bytes())
        for node in ast.walk(module):
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                target = ast.unparse(
                    node.targets[0] if isinstance(node, ast.Assign) else node.target
                )
                kind = _KINDS.get(target.partition("_names")[0])
                for name in _texts(node.value) if kind else ():
                    yield native_row(locale[:2], name, str(kind), 1, f"faker:{locale}")


def _texts(value: ast.expr) -> Iterator[str]:
    constants = (node.value for node in ast.walk(value) if isinstance(node, ast.Constant))
    return (constant for constant in constants if isinstance(constant, str))

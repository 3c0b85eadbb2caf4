"""Model formulas to design columns.

formulaic expands the algebra of terms. It would also run any Python in them, so the factors
are computed here instead, from a short list of arithmetic.
"""

import ast
import itertools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from sourcesink import limits
from sourcesink.captures.model import in_natural_order
from sourcesink.errors import InputError
from sourcesink.files.values import name_key
from sourcesink.ledger import Array
from sourcesink.words import suggestion

Columns = Mapping[str, Array]
"""Variables by name. Numbers are floats; categories are objects."""

_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "I": lambda x: x, "C": lambda x: x, "log": np.log, "log10": np.log10, "log1p": np.log1p,
    "exp": np.exp, "sqrt": np.sqrt, "abs": np.abs, "sin": np.sin, "cos": np.cos,
}  # fmt: skip
_OPERATORS: dict[type, Callable[..., Array]] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide,
    ast.Pow: np.power, ast.BitXor: np.power, ast.Mod: np.mod, ast.USub: np.negative,
    ast.UAdd: np.positive, ast.Gt: np.greater, ast.GtE: np.greater_equal, ast.Lt: np.less,
    ast.LtE: np.less_equal, ast.Eq: np.equal, ast.NotEq: np.not_equal,
}  # fmt: skip
_ALLOWED = (
    f"Formulas may hold variables, numbers, arithmetic, comparisons and {', '.join(_FUNCTIONS)}."
)


@dataclass(frozen=True)
class Factor:
    text: str
    tree: ast.expr
    variables: tuple[str, ...]

    def values(self, columns: Columns) -> Array:
        rows = len(next(iter(columns.values()), [0]))
        try:
            with np.errstate(all="ignore"):
                values = np.broadcast_to(_evaluate(self.tree, columns), rows)
        except (TypeError, ValueError):
            raise InputError(f"'{self.text}' does arithmetic on a category. Drop it.") from None
        if self.text.startswith("C("):
            return values.astype(object)
        return values if values.dtype == object else values.astype(float)


def _evaluate(node: ast.expr, columns: Columns) -> Any:
    match node:
        case ast.Name(id=name):
            return columns[name]
        case ast.Constant(value=str() as text):
            return np.array(text, dtype=object)
        case ast.Constant(value=int() | float() as number):
            return np.float64(min(number, 1e300))
        case ast.Call(func=ast.Name(id=name), args=[argument]):
            return _FUNCTIONS[name](_evaluate(argument, columns))
        case ast.Compare(left=left, ops=[op], comparators=[right]):
            sides = (_folded(_evaluate(side, columns)) for side in (left, right))
            return np.asarray(_OPERATORS[type(op)](*sides), dtype=float)
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](np.asarray(_evaluate(operand, columns), dtype=float))
        case ast.BinOp(left=left, op=operator, right=right):
            numbers = (np.asarray(_evaluate(side, columns), dtype=float) for side in (left, right))
            return _OPERATORS[type(operator)](*numbers)
    raise AssertionError("_variables lets nothing else through")


def _folded(values: Array) -> Array:
    """Names compare without their letter case, as they do in files."""
    if values.dtype != object:
        return values
    keys = [name_key(v) if isinstance(v, str) else v for v in values.ravel()]
    return np.array(keys, dtype=object).reshape(values.shape)


def _check_names(factor: Factor, columns: Columns) -> None:
    """A comparison with a name that never occurs would drop out of the model unseen."""
    for node in ast.walk(factor.tree):
        match node:
            case ast.Compare(
                left=ast.Name(id=variable), comparators=[ast.Constant(value=str() as name)]
            ) if name_key(name) not in set(_folded(columns[variable])):
                known = in_natural_order(map(str, columns[variable]))
                raise InputError(
                    f"'{factor.text}': {variable} is never '{name}'. {suggestion(name, known)}"
                )


def _variables(node: ast.expr, quoted: dict[str, str]) -> list[str]:
    """The variables in an expression. Anything but plain arithmetic is refused."""
    match node:
        case ast.Name():
            node.id = quoted.get(node.id, node.id)
            return [node.id]
        case ast.Constant(value=str() | int() | float()):
            return []
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            return _variables(argument, quoted)
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
            return _variables(operand, quoted)
        case (
            ast.BinOp(left=left, op=op, right=right)
            | ast.Compare(left=left, ops=[op], comparators=[right])
        ) if type(op) in _OPERATORS:
            return _variables(left, quoted) + _variables(right, quoted)
    raise InputError(f"'{ast.unparse(node)}' is not allowed in a formula. {_ALLOWED}")


def _factor(text: str, is_name: bool) -> Factor:
    if is_name:
        return Factor(text, ast.Name(text), (text,))
    quoted = {f"_quoted{i}": name for i, name in enumerate(re.findall(r"`([^`]*)`", text))}
    source = reduce(lambda t, item: t.replace(f"`{item[1]}`", item[0]), quoted.items(), text)
    tree = ast.parse(source.replace("^", "**"), mode="eval").body
    return Factor(text, tree, tuple(_variables(tree, quoted)))


@dataclass(frozen=True)
class Formula:
    text: str
    terms: tuple[tuple[Factor, ...], ...]
    """The intercept is the term without factors."""

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(v for term in self.terms for f in term for v in f.variables))


@lru_cache(maxsize=256)
def parse(text: str) -> Formula:
    import formulaic

    text = text.strip().removeprefix("~").strip()
    text = "1" if text == "." else text
    algebra = reduce(lambda t, _: re.sub(r"\w\([^()]*\)|\{[^{}]*\}", "x", t), range(5), text)
    powers = re.findall(r"(?:\*\*|\^)\s*(\S?\d*)", algebra)
    if len(text) > 500 or algebra.count("*") > 8 or powers not in ([], ["2"], ["3"]):
        raise InputError(f"The formula '{text[:60]}' expands to too many terms. Shorten it.")
    if algebra.count(":(") + algebra.count("/") > 6:
        raise InputError(f"The formula '{text[:60]}' nests too many terms. Write them out.")
    try:
        if not text or re.search(r"[~|]", algebra):
            raise SyntaxError("give only the terms, without a left side")
        parsed: Any = formulaic.Formula(text)
        terms = tuple(
            tuple(
                _factor(factor.expr, factor.eval_method.name == "LOOKUP")
                for factor in term.factors
                if factor.eval_method.name != "LITERAL"
            )
            for term in parsed
        )
    except InputError:
        raise
    except Exception as error:  # formulaic lets errors of many kinds out of its parser
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"The formula '{text}' cannot be read ({reason}). Examples: 1, site, site + time, "
            "site:to, mass + I(mass**2)."
        ) from None
    if not terms:
        raise InputError(f"The formula '{text}' has no terms. Use 1 for a constant.")
    return Formula(text, terms)


class Encoding:
    """A formula with its categories' levels settled, so a row's columns never depend on others."""

    def __init__(self, formula: Formula, columns: Columns, rows: int) -> None:
        self.formula = formula
        self.levels: dict[str, pd.Index] = {}
        for factor in {f.text: f for term in formula.terms for f in term}.values():
            _check_names(factor, columns)
            if (values := factor.values(columns)).dtype == object:
                known = {str(value): value for value in pd.unique(values)}
                first, *rest = (known[name] for name in in_natural_order(known))
                # Last, the first level is the one that full rank drops: the usual baseline.
                self.levels[factor.text] = pd.Index([*rest, first], dtype=object)
        widths = [math.prod(len(self._labels(f)) for f in term) for term in formula.terms]
        limits.COEFFICIENTS.check(sum(widths), f"The formula '{formula.text}'")
        limits.DESIGN_CELLS.check(sum(widths) * rows, f"The formula '{formula.text}'")
        self.names = [
            ":".join(parts) or "intercept"
            for term in formula.terms
            for parts in itertools.product(*map(self._labels, term))
        ]

    def _labels(self, factor: Factor) -> list[str]:
        if factor.text not in self.levels:
            return [factor.text]
        return [f"{factor.text}[{level}]" for level in self.levels[factor.text]]

    def matrix(self, columns: Columns, rows: int) -> Array:
        """A column for every level. Rows with an unknown level or a missing value hold NaN."""
        blocks = []
        for term in self.formula.terms:
            block = np.ones((rows, 1))
            for factor in term:
                values = np.broadcast_to(factor.values(columns), rows)
                if (levels := self.levels.get(factor.text)) is None:
                    part = np.where(np.isfinite(values), values, np.nan)[:, None]
                else:
                    code = levels.get_indexer(pd.Index(values, dtype=object))[:, None]
                    part = np.where(code < 0, np.nan, code == np.arange(len(levels)))
                block = (block[:, :, None] * part[:, None, :]).reshape(rows, -1)
            blocks.append(block)
        return np.hstack(blocks)


def independent_columns(matrix: Array) -> tuple[Array, Array]:
    """The columns that add rank, taken in order, and R with `matrix[:, kept] = Q @ R`."""
    basis = np.zeros((min(matrix.shape), len(matrix)))
    kept: list[int] = []
    for index, column in enumerate(matrix.T):
        rest, known = column, basis[: len(kept)]
        for _ in range(2):  # Gram-Schmidt needs a second pass to stay orthogonal
            rest = rest - (known @ rest) @ known
        if (norm := np.sqrt(rest @ rest)) > 1e-11 * np.sqrt(column @ column):
            basis[len(kept)] = rest / norm
            kept.append(index)
    return np.array(kept, dtype=int), np.triu(basis[: len(kept)] @ matrix[:, kept])

"""The names that code sets and uses, and parts of it by their statements."""

import ast
import builtins

from IPython.core.inputtransformer2 import TransformerManager


def statements_of(source: str) -> list[ast.stmt]:
    """Code that does not parse has none."""
    try:
        return ast.parse(TransformerManager().transform_cell(source)).body
    except SyntaxError:
        return []


def set_by(*statements: ast.AST) -> set[str]:
    """The global names that they give a value to."""
    names = set()
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, ast.comprehension):
            names |= set_by(*ast.iter_child_nodes(node))
    return names


def assigned_in(source: str) -> set[str]:
    """The names that it sets, other than by importing."""
    imports = ast.Import | ast.ImportFrom
    return set_by(*(each for each in statements_of(source) if not isinstance(each, imports)))


def without_stubs(source: str) -> str:
    """The statements of an unanswered cell that do not hold the `...` left for the student."""

    def is_stub(node: ast.AST) -> bool:
        return isinstance(node, ast.Expr) and ast.unparse(node) == "..."

    kept = [each for each in statements_of(source) if not any(map(is_stub, ast.walk(each)))]
    return "\n".join(map(ast.unparse, kept))


def additions_to(given: str, source: str) -> str:
    """The statements of `source` that are not in `given`."""
    known = set(map(ast.unparse, statements_of(given)))
    return "\n".join(text for text in map(ast.unparse, statements_of(source)) if text not in known)


def used_by(source: str) -> set[str]:
    """The names that it takes from outside itself."""
    nodes = [node for statement in statements_of(source) for node in ast.walk(statement)]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    return {node.id for node in names} - own - set(dir(builtins))

"""The names that a piece of a master's code sets and uses."""

import ast
import builtins

from IPython.core.inputtransformer2 import TransformerManager


def statements_of(source: str) -> list[ast.stmt]:
    """None, if it does not parse."""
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


def used_by(source: str) -> set[str]:
    """The names that it takes from outside itself."""
    nodes = [node for statement in statements_of(source) for node in ast.walk(statement)]
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    return {node.id for node in names} - own - set(dir(builtins))

"""What a notebook takes from the library: the names that it imports, and those that it reads from a module."""

import ast
from types import ModuleType

import nbformat


def names_taken(path):
    """Each such name, in full, with its object."""
    cells = nbformat.read(path, as_version=4).cells
    nodes = list(ast.walk(ast.parse("\n".join(c.source for c in cells if c.cell_type == "code"))))
    imports = [n for n in nodes if isinstance(n, ast.ImportFrom) and n.module.startswith("ficcmodel")]
    imported = {}
    exec("\n".join(map(ast.unparse, imports)), imported)
    homes = {alias.asname or alias.name: f"{n.module}.{alias.name}" for n in imports for alias in n.names}
    modules = {name for name in homes if isinstance(imported[name], ModuleType)}
    found = {homes[name]: imported[name] for name in homes.keys() - modules}
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
            found[f"{homes[node.value.id]}.{node.attr}"] = getattr(imported[node.value.id], node.attr)
    return found

"""The public interface as sorted lines, one for each thing that a user's program may rely on.

At a release, record it with `python tests/interface.py > tests/released/N/interface.txt`.
"""

import argparse
import dataclasses
import importlib
import inspect

import msgspec

PUBLIC_MODULES = ("onoma", "onoma.mt", "onoma.spark")
# docs/stability.md leaves these out. Users get a model from `load` and an index from `index`.
INTERNAL = {"Candidate.pieces", "Transliterator.__init__", "NameIndex.__init__"}


def python_lines():
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for name in module.__all__:
            full_name, thing = f"{module.__name__}.{name}", getattr(module, name)
            yield full_name
            if inspect.isclass(thing):
                yield from _class_lines(full_name, thing)
            elif callable(thing):
                yield from _argument_lines(full_name, thing)


def _class_lines(full_name, kind):
    if issubclass(kind, Exception):
        yield from (f"{full_name} is a {base.__name__}" for base in kind.__mro__[1:-2])
        return
    is_result = dataclasses.is_dataclass(kind)
    names = {field.name for field in dataclasses.fields(kind)} if is_result else set()
    names |= {name for name in dir(kind) if not name.startswith("_")}
    special = ("__str__", "__len__", "__call__", *(() if is_result else ("__init__",)))
    names |= {name for name in special if inspect.isfunction(getattr(kind, name, None))}
    for name in names:
        if f"{kind.__name__}.{name}" not in INTERNAL:
            yield f"{full_name}.{name}"
            member = getattr(kind, name, None)
            if inspect.isfunction(member) or inspect.ismethod(member):
                yield from _argument_lines(f"{full_name}.{name}", member)


def _argument_lines(full_name, function):
    arguments = [a for a in inspect.signature(function).parameters.values() if a.name != "self"]
    required = [a.name for a in arguments if a.default is a.empty]
    yield f"{full_name} requires ({', '.join(required)})"
    for place, argument in enumerate(arguments):
        position = "" if argument.kind == argument.KEYWORD_ONLY else f" at {place}"
        default = "" if argument.default is argument.empty else f" = {argument.default!r}"
        yield f"{full_name} takes {argument.name}{position}{default}"


def command_lines(parser, command="onoma"):
    yield f"$ {command}"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                yield from command_lines(subparser, f"{command} {name}")
            continue
        for flag in action.option_strings if action.dest != "help" else ():
            yield f"$ {command} {flag}"
            yield from (f"$ {command} {flag} {choice}" for choice in action.choices or ())


def route_lines(openapi):
    def fields(place, schema):
        if "$ref" in schema:
            schema = openapi["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        for option in schema.get("anyOf", ()):
            yield from fields(place, option)
        if "items" in schema:
            yield from fields(place, schema["items"])
        for name, field in schema.get("properties", {}).items():
            yield f"{place} {name}"
            yield from fields(f"{place} {name}", field)

    for path, methods in openapi["paths"].items():
        for method, operation in methods.items():
            yield (route := f"{method.upper()} {path}")
            bodies = {"takes": operation.get("requestBody"), "gives": operation["responses"]["200"]}
            for verb, body in bodies.items():
                for content in (body or {}).get("content", {}).values():
                    yield from fields(f"{route} {verb}", content["schema"])


def key_lines(place, kind):
    """The keys of a TOML file that is read into this struct, and of the tables inside it."""
    for field in getattr(kind, "fields", ()):
        yield f"{place} {field.encode_name}"
        yield from key_lines(f"{place} {field.encode_name}", field.type)
    for name in ("type", "item_type", "value_type"):
        if hasattr(kind, name):
            yield from key_lines(place, getattr(kind, name))
    for option in getattr(kind, "types", ()):
        yield from key_lines(place, option)


def interface(parser, app, recipe, profile):
    lines = {*python_lines(), *command_lines(parser), *route_lines(app.openapi())}
    for place, struct in (("recipe key", recipe), ("profile key", profile)):
        lines.update(key_lines(place, msgspec.inspect.type_info(struct)))
    return sorted(lines)


def current_interface():
    from onoma.cli.main import make_parser
    from onoma.language.profile import Profile
    from onoma.server.app import create_app
    from onoma.server.settings import ServiceSettings
    from onoma.spelling.model import Setup
    from onoma.training.recipe import Recipe

    app, _ = create_app(ServiceSettings({"ar-en": Setup("ar-en")}))
    return interface(make_parser(), app, Recipe, Profile)


if __name__ == "__main__":
    print(*current_interface(), sep="\n")

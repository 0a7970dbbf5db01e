"""The flags, settings and client calls of the `app` that Python finds, as JSON schemas.

Run as a script in a release's folder, it prints that release's fixture.
"""

import inspect
import json
import sys


def _object(fields, required):
    return {"type": "object", "properties": fields, "required": sorted(required)}


def _flags(command):
    fields, required = {}, []
    for parameter in command.params:
        described = {
            "type": str(parameter.type_descriptor.annotation),
            "default": parameter.default,
            "shape": [parameter.nargs, parameter.multiple, parameter.envvar],
        }
        limits = {"minimum": "min", "maximum": "max"}
        described |= {
            key: limit
            for key, name in limits.items()
            if (limit := getattr(parameter, name)) is not None
        }
        fields |= dict.fromkeys(parameter.opts + parameter.secondary_opts, described)
        required += parameter.opts[:1] * parameter.required
    return _object(fields, required)


def _arguments(function):
    fields, required = {}, []
    for position, (name, argument) in enumerate(inspect.signature(function).parameters.items()):
        positional = argument.kind is argument.POSITIONAL_OR_KEYWORD
        fields[name] = {"shape": position if positional else argument.kind.name}
        if argument.default is not argument.empty:
            fields[name]["default"] = argument.default
        elif argument.kind is not argument.VAR_KEYWORD:
            required.append(name)
    return _object(fields, required)


def surface():
    import typer

    from app import client
    from app.cli.commands import commands
    from app.settings import Settings

    root = typer.main.get_command(commands)
    settings = Settings.model_json_schema()["properties"]
    prefix = Settings.model_config["env_prefix"]
    parts = {"fishmort": _flags(root)}
    parts |= {f"fishmort {name}": _flags(command) for name, command in root.commands.items()}
    parts["settings"] = _object(
        {prefix + name.upper(): schema for name, schema in settings.items()},
        Settings.model_json_schema().get("required", []),
    )
    parts["app.client"] = _object({name: {} for name in client.__all__}, [])
    parts |= {
        f"Client.{name}": _arguments(function)
        for name, function in vars(client.Client).items()
        if inspect.isfunction(function) and (name == "__init__" or not name.startswith("_"))
    }
    return json.loads(json.dumps(_object(parts, [])))


if __name__ == "__main__":
    sys.path.insert(0, ".")
    print(json.dumps(surface(), indent=1))

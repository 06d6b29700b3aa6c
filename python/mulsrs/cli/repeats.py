"""No option is dropped. Click would keep only the last value of one that is given twice."""

import click


def refuse_repeats(command: click.Command, words: list[str], parent: click.Context) -> None:
    """An option that takes one value may be repeated only with that same value."""
    options = [param for param in command.params if isinstance(param, click.Option)]
    given = _every_value(options, words)
    for option in options:
        values = list(dict.fromkeys(given.get(option.name, ())))
        if len(values) > 1 and not option.multiple:
            context = click.Context(command, parent, command.name)
            raise click.UsageError(_refusal(option, values), context)


def _every_value(options: list[click.Option], words: list[str]) -> dict[str | None, list[str]]:
    """By the option's name, as typed. Whatever else is wrong is left for the command to find."""
    repeatable: list[click.Parameter] = [
        click.Option([str(option.name), *option.opts], multiple=True, nargs=option.nargs)
        for option in options
        if not option.is_flag and not option.count
    ]
    probe = click.Command(None, params=repeatable, add_help_option=False)
    context = probe.make_context(
        None, list(words), resilient_parsing=True, ignore_unknown_options=True
    )
    return {name: list(values or ()) for name, values in context.params.items()}


def _refusal(option: click.Option, values: list[str]) -> str:
    takes_a_list = "," in f"{option.metavar}" or "commas" in f"{option.help}"
    remedy = "Give it once, with commas between its values." if takes_a_list else "Give only one."
    return f"{option.opts[0]} is given as {' and as '.join(map(repr, values))}. {remedy}"

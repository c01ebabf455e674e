"""The commands and their options. Each imports what it needs when it is called, so that `--help` is instant."""

from pathlib import Path
from typing import Annotated

import typer

from manprint import __version__
from manprint_pipelines.cli.formats import Format

app = typer.Typer(
    help="Effectiveness and availability of systems with their operators and maintainers counted in.",
    epilog="To try it: manprint init demo --example field-test, then manprint run demo.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False, help="How to print the rows.")]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Send replications to the Dask scheduler at tcp://HOST:PORT.")
]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"manprint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


@app.command()
def solve(
    model: Annotated[str, typer.Argument(metavar="MODEL_FILE", help="A model file, or the name of an example.")],
    study: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The study whose fitted parameters to use. Found for a file in its models/."),
    ] = None,
    case: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Solve only this case. Repeatable.")] = None,
    table: Annotated[str, typer.Option(metavar="NAME", help="The table to print.")] = "model_results",
    form: FormatOption = Format.TABLE,
    scheduler: SchedulerOption = None,
) -> None:
    """Solve one model and print its results."""
    from manprint_pipelines.cli.solving import solve_and_print

    solve_and_print(model, study, case or [], table, form, scheduler)

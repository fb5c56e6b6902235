"""The `verify` command."""

import json
from functools import partial

import click

from ..checker import Checker, InvalidCertificateError
from ..errors import ModelError
from ..formats.files import faults_in, read_text
from ..kernels.watch import Watcher
from .common import echo_json, json_option


@click.command()
@click.argument("path", metavar="FILE")
@json_option
def verify(path: str, as_json: bool) -> None:
    """Check the certificate of an invariant space, as `Certificate.save` writes it.

    It says what is proved, or which step fails; the exit status is then 1.

    \b
    Example:
      tropical-exact verify certificate.json
    """
    text = read_text(path)
    with faults_in(path):
        try:
            data = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise ModelError(f"this is no certificate, as it is not valid JSON: {error}.") from None
    try:
        with Watcher("Verifying") as watch:
            checker = Checker(data, partial(watch, 0, 0, 0))
            checker.check()
    except InvalidCertificateError as error:
        if as_json:
            echo_json(proved=False, fault=str(error))
        else:
            click.echo(f"Not proved. {error}.")
        raise SystemExit(1) from None
    if as_json:
        generated = checker.is_exact() or (None if data["progression"] is None else False)
        echo_json(
            proved=True,
            exact=checker.is_exact(),
            finitely_generated=generated,
            statement=checker.statement(),
        )
    else:
        click.echo(f"Proved. {checker.statement()}")

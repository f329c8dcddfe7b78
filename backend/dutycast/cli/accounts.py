"""`dutycast users` and `dutycast tokens`. Whoever can reach the database may use them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dutycast.cli.service import Home, _plain_errors, _settings
from dutycast.roles import Role

if TYPE_CHECKING:
    import sqlalchemy as sa

users = typer.Typer(no_args_is_help=True, help="Add and change accounts.")
tokens = typer.Typer(no_args_is_help=True, help="Make and revoke API tokens.")

ALL = 2**31


@users.command("add")
def add_user(name: str, role: Annotated[Role, typer.Option()], home: Home = None) -> None:
    """Add an account. The password comes from a prompt or standard input. The first turns login on."""
    from dutycast.store.accounts import accounts, audit

    password = _password()
    with _transaction(home) as connection:
        user = accounts.add_user(connection, audit.COMMAND_LINE, name, role, password)
    typer.echo(f"Added {user.name} as {role}.")


@users.command("list")
def list_users(home: Home = None) -> None:
    """List the accounts."""
    from dutycast.store.accounts import accounts

    with _transaction(home) as connection:
        for user in accounts.list_users(connection, ALL, 0)[0]:
            typer.echo(f"{user.name}\t{user.role}" + "\tdisabled" * user.disabled)


@users.command("password")
def set_password(name: str, home: Home = None) -> None:
    """Set a password from a prompt or standard input, and end the account's sessions."""
    _change(home, name, "has a new password", password=_password())


@users.command("role")
def set_role(name: str, role: Role, home: Home = None) -> None:
    """Change a role, and end the account's sessions."""
    _change(home, name, f"has the role {role}", role=role)


@users.command()
def disable(name: str, home: Home = None) -> None:
    """Stop an account from signing in, and revoke its sessions and tokens."""
    _change(home, name, "is disabled", disabled=True)


@users.command()
def enable(name: str, home: Home = None) -> None:
    """Let a disabled account sign in again."""
    _change(home, name, "is enabled", disabled=False)


@tokens.command("add")
def add_token(
    user: str,
    name: Annotated[str, typer.Option(help="What it is for.")],
    role: Annotated[
        Role | None, typer.Option(help="The most it may do. By default, the user's role.")
    ] = None,
    days: Annotated[int | None, typer.Option(min=1, max=3650, help="By default, it never expires.")] = None,
    home: Home = None,
) -> None:
    """Print a new token. It cannot be shown again."""
    from dutycast.store.accounts import accounts, audit, credentials

    with _transaction(home) as connection:
        owner = accounts.user_named(connection, user)
        _, secret = credentials.make_token(connection, audit.COMMAND_LINE, owner, name, role, days)
    typer.echo(secret)


@tokens.command("list")
def list_tokens(home: Home = None) -> None:
    """List each token's id, user, role and name."""
    from dutycast.store.accounts import credentials

    with _transaction(home) as connection:
        for token in credentials.list_tokens(connection, None, ALL, 0)[0]:
            typer.echo(f"{token.id}\t{token.user}\t{token.role}\t{token.name!r}")


@tokens.command()
def revoke(token_id: Annotated[int, typer.Argument(min=0, max=2**53)], home: Home = None) -> None:
    """Revoke a token by its id."""
    from dutycast.store.accounts import audit, credentials

    with _transaction(home) as connection:
        credentials.revoke_token(connection, audit.COMMAND_LINE, token_id, None)
    typer.echo(f"Token {token_id} is revoked.")


def _change(home: Path | None, name: str, outcome: str, **change: Any) -> None:
    from dutycast.store.accounts import accounts, audit

    with _transaction(home) as connection:
        user = accounts.user_named(connection, name)
        accounts.change_user(connection, audit.COMMAND_LINE, user.id, **change)
    typer.echo(f"{user.name} {outcome}.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")


@contextmanager
def _transaction(home: Path | None) -> Iterator["sa.Connection"]:
    from dutycast.cli.embedded import opened_database
    from dutycast.store.postgres.database import migrate

    with _plain_errors(), opened_database(_settings(home=home), migrating=True) as database:
        migrate(database)
        with database.begin() as connection:
            yield connection

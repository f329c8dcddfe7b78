"""Hashing passwords with argon2id."""

import secrets
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from dutycast.errors import InputError

SHORTEST, LONGEST = 12, 256
_HASHER = PasswordHasher()


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        cause = f"A password needs from {SHORTEST} to {LONGEST} characters."
        raise InputError("bad_password", cause, "Try a few unrelated words.", field="password")
    return _HASHER.hash(_encoded(password))


def matches(stored: str | None, password: str) -> bool:
    """With no stored hash it does the same work, so that the time taken does not show who has an account."""
    decoy = _decoy()
    try:
        return _HASHER.verify(stored or decoy, _encoded(password)) and stored is not None
    except VerificationError:
        return False


@cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_bytes(32))


def _encoded(password: str) -> bytes:
    # Keyboards differ in how they compose an accented letter.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")

import gzip
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from dutycast.sources.client import FetchError, GuardedClient
from tests.agencies import Agency, Answer


@pytest.fixture
def pauses():
    return []


@pytest.fixture
def client(agency, pauses):
    return GuardedClient([agency.host], most_bytes=10_000, pause=pauses.append)


def refusal(action, *arguments):
    with pytest.raises(FetchError) as caught:
        action(*arguments)
    return caught.value


def test_a_host_off_the_list_receives_nothing(agency, client):
    with Agency() as other:
        secret = other.publish("/data", "1")
        hop = agency.publish("/hop", Answer(status=302, headers={"Location": secret}))
        start = agency.publish("/start", Answer(status=301, headers={"Location": "/hop"}))
        for address in (secret, hop, start):
            assert refusal(client.get, address).code == "host_not_allowed"
        assert refusal(client.get, f"http://{agency.host}@{other.host}/data").code == "bad_address"
        assert refusal(client.post, secret, {}).code == "host_not_allowed"
        assert refusal(client.post, hop, {}).code == "refused"
        assert other.requests == []
        assert GuardedClient([agency.host, other.host]).get(start).content == b"1"


@pytest.mark.parametrize(
    ("address", "allowed"),
    [
        ("https://DATA.agency.test/a", True),
        ("https://data.agency.test:443/a", True),
        ("https://files.treasury.test/a", True),
        ("https://data.agency.test:8443/a", False),
        ("https://data.agency.test.other.test/a", False),
        ("https://nottreasury.test/a", False),
        ("ftp://data.agency.test/a", False),
        ("https://data.agency.test:x/a", False),
        ("data.agency.test/a", False),
    ],
)
def test_the_list_is_matched_without_sending_anything(address, allowed):
    check = GuardedClient(["data.agency.test", "*.treasury.test"]).check
    assert check(address) if allowed else refusal(check, address)


def test_pauses_double_and_obey_retry_after(agency, client, pauses):
    busy = Answer(status=429, headers={"Retry-After": "17"})
    agency.answer_first("/data", Answer(status=500), busy, Answer(status=504))
    assert client.get(agency.publish("/data", "1")).content == b"1"
    assert pauses == [2, 17, 8]


def test_a_long_retry_after_is_passed_on_and_not_slept(agency, client, pauses):
    date = format_datetime(datetime.now(UTC) + timedelta(hours=5), usegmt=True)
    error = refusal(client.get, agency.publish("/data", Answer(status=429, headers={"Retry-After": date})))
    assert (error.code, round(error.wait / 3600), pauses, len(agency.requests)) == ("rate_limited", 5, [], 1)


@pytest.mark.parametrize(
    ("answer", "code", "requests"),
    [
        (Answer(status=503, headers={"Retry-After": "nan"}), "unavailable", 4),
        (Answer("1,2", headers={"Content-Length": "50"}), "unreachable", 4),
        (Answer(gzip.compress(b"1,2" * 99)[:-9], headers={"Content-Encoding": "gzip"}), "unreachable", 4),
        (Answer(b"1" * 10_001), "reply_too_large", 1),
        (Answer(gzip.compress(b"1" * 10**6), headers={"Content-Encoding": "gzip"}), "reply_too_large", 1),
        (Answer(status=302, headers={"Location": "/data"}), "redirect_loop", 6),
    ],
)
def test_faults_end_in_a_named_error(agency, client, answer, code, requests):
    error = refusal(client.get, agency.publish("/data", answer) + "?private=1")
    assert (error.code, len(agency.requests)) == (code, requests)
    assert "private" not in str(error)


def test_a_packed_reply_is_unpacked(agency, client):
    packed = Answer(gzip.compress(b"1,2\n" * 99), headers={"Content-Encoding": "gzip"})
    assert client.get(agency.publish("/data", packed)).content == b"1,2\n" * 99


def test_a_silent_host_times_out(agency):
    client = GuardedClient([agency.host], timeout=0.05, attempts=2, backoff=0)
    error = refusal(client.get, agency.publish("/data", Answer(hang=True)))
    assert (error.code, error.transient) == ("timeout", True)

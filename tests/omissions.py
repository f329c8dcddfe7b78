"""A pytest plugin that adds `--quick`, and ends each run by saying what did not run and how to get it.

A skip's reason is shown as it stands, so it should say what is missing and how to get it.
"""

from collections import Counter

import pytest

REMEDIES = {"Chromium is not on PATH.": "Install it: on Debian, apt-get install chromium."}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow and browser tests")


def pytest_configure(config):
    config.pluginmanager.register(Omissions(config))


def _tests(count, noun="test"):
    return f"{count} {noun}{'s' * (count != 1)}"


class Omissions:
    def __init__(self, config):
        self.config, self.left_out = config, Counter()
        self.started = self.ran_through = False

    def pytest_sessionstart(self):
        self.started = True

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        if not self.config.option.quick:
            return
        kept, dropped = [], []
        for item in items:
            marker = next(filter(item.get_closest_marker, ("browser", "slow")), None)
            (dropped if marker else kept).append(item)
            if marker:
                self.left_out[marker] += 1
        items[:] = kept
        self.config.hook.pytest_deselected(items=dropped)

    def pytest_deselected(self, items):
        self.left_out["all"] += len(items)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self):
        # After an interruption, an error in collection or -x, this either raises or is never reached.
        outcome = yield
        self.ran_through = True
        return outcome

    def pytest_sessionfinish(self):
        # Under xdist only the workers collect, and each of them collects everything.
        if hasattr(self.config, "workeroutput"):
            self.config.workeroutput["left_out"] = dict(self.left_out)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node):
        self.left_out |= Counter(getattr(node, "workeroutput", {}).get("left_out"))

    def pytest_unconfigure(self):
        """The only hook that comes after pytest's own closing line."""
        option, terminal = self.config.option, self.config.pluginmanager.get_plugin("terminalreporter")
        if self.started and terminal and not (option.collectonly or hasattr(self.config, "workerinput")):
            for line in self._lines(terminal.stats.get("skipped", [])):
                terminal.write_line(line)
            terminal.flush()

    def _lines(self, skipped):
        config, slow, browser = self.config, self.left_out["slow"], self.left_out["browser"]
        if slow or browser:
            yield (
                f"Left out {_tests(slow, 'slow test')} and {_tests(browser, 'browser test')}. "
                "Run scripts/test without --quick for them."
            )
        if others := self.left_out["all"] - slow - browser:
            yield f"Left out {_tests(others)} by your selection. Run scripts/test alone for every test."
        elif (
            config.args_source == config.ArgsSource.ARGS
            or config.option.ignore
            or config.getoption("lf", False)
        ):
            yield "Looked only at the tests that you chose. Run scripts/test alone for every test."
        reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
        for reason, count in reasons.most_common():
            yield f"Skipped {_tests(count)}: {reason} {REMEDIES.get(reason, '')}".rstrip()
        if not self.ran_through:
            yield "The run stopped early, so some tests may not have run."
        elif not skipped:
            yield "Nothing else was skipped." if self.left_out.total() else "Nothing was skipped."

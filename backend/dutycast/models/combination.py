"""The analyst's own members, at the analyst's weights."""

from dataclasses import replace

import numpy as np

from dutycast.data.panel import Panel
from dutycast.data.window import Task
from dutycast.models.choice import ModelChoice, refusal
from dutycast.models.ensemble import Ensemble
from dutycast.models.protocol import Cost, Fitted, Model, model_for, resolve_model


class Combination(Model):
    accepted = frozenset({"members", "weights"})

    @property
    def _members(self) -> list[Model]:
        return [model_for(member) for member in self.choice.parts]

    def resolved(self, series_count: int, field: str) -> ModelChoice:
        given = self.choice.members
        if not given:
            raise refusal(f"{field}.members", "The combination has no members.", "List its models.")
        weights = self.choice.weights or [1.0] * len(given)
        if len(weights) != len(given):
            raise refusal(
                f"{field}.weights",
                f"There are {len(weights)} weights for {len(given)} members.",
                "Give one for each, or none for equal weights.",
            )
        members = []
        for index, member in enumerate(given):
            filled = resolve_model(member, series_count, f"{field}.members.{index}")
            if filled.listing.sort == "combined":
                raise refusal(
                    f"{field}.members.{index}.family",
                    "A combination cannot hold another.",
                    "Name a single model or a plain benchmark.",
                )
            members.append(filled.with_lag_rule())
        return self.choice.model_copy(update={"members": members, "weights": weights})

    @property
    def tolerant(self) -> bool:
        return all(one.tolerant for one in self._members)

    @property
    def switches(self) -> bool:
        return any(one.switches for one in self._members)

    def periods_needed(self, panel: Panel) -> int:
        return max(one.periods_needed(panel) for one in self._members)

    def check(self, panel: Panel) -> None:
        for one in self._members:
            one.check(panel)

    def costs(self, series: int, regressors: int, starts: int) -> list[Cost]:
        return [cost for one in self._members for cost in one.costs(series, regressors, starts)]

    def fit(self, task: Task, rng: np.random.Generator) -> Fitted:
        weights, fitted = self.choice.weights, []
        assert weights is not None, "the model is not resolved"
        for model, weight, own_rng in zip(self._members, weights, rng.spawn(len(weights)), strict=True):
            fitted.append(replace(model.fit(task, own_rng), weight=weight / sum(weights)))
            if task.report:
                task.report(len(fitted) / len(weights))
        return Ensemble.of(self.choice, fitted)

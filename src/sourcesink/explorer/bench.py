"""A scenario under the user's hands: its controls, its latest run, and the figures of that run."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from shiny import Inputs, Session, reactive, render, ui

import sourcesink
from sourcesink import limits
from sourcesink.errors import SourceSinkError
from sourcesink.explorer import parts
from sourcesink.explorer.controls import Control, controls_of, panel, with_remainder
from sourcesink.explorer.plots import Plot, plots
from sourcesink.report.style import MOST_SERIES, colour
from sourcesink.result import Result
from sourcesink.scenario.model import Scenario

_CURE = "Lower it, or download the scenario and use the command line."
_WORK = limits.Limit(20_000_000, "steps x replicates x patches", _CURE)
_STEPS = limits.Limit(10_000, "steps", _CURE)


@dataclass(frozen=True, eq=False)
class Subject:
    """What is on the bench. A new one puts every control back at its start."""

    scenario: Scenario
    preset: str | None = None
    only: tuple[str, ...] = ()
    """The keys that get a control; by default all."""
    token: str = field(default_factory=lambda: uuid.uuid4().hex)


class Trial(NamedTuple):
    """The latest values that gave a run."""

    subject: Subject
    changes: Mapping[str, Any]
    scenario: Scenario
    run: Result


def _tried(subject: Subject, changes: Mapping[str, Any]) -> Trial:
    scenario = subject.scenario.updated(changes)
    _STEPS.check(scenario.steps)
    _WORK.check(scenario.steps * scenario.replicates * len(scenario.patches))
    return Trial(subject, changes, scenario, sourcesink.run(scenario))


class Bench:
    """Fills the outputs `controls` and `figures` of the module that makes it."""

    def __init__(self, input: Inputs, session: Session, subject: Callable[[], Subject]) -> None:
        self.trial: reactive.Value[Trial | None] = reactive.Value(None)
        self.pinned: reactive.Value[Trial | None] = reactive.Value(None)
        failure = reactive.Value("")

        @reactive.calc
        def known() -> dict[str, Control]:
            return {control.key: control for control in controls_of(subject().scenario)}

        @reactive.effect
        async def _follow_the_controls() -> None:
            now, edit = subject(), input.edit() if input.edit.is_set() else {}
            edit = edit if edit.get("token") == now.token else {}
            values = {
                key: value
                for key, value in edit.get("values", {}).items()
                if key in known() and value != known()[key].value
            }
            message = ""
            try:
                self.trial.set(_tried(now, with_remainder(now.scenario, values)))
            except SourceSinkError as error:
                message = str(error)
                if not edit:
                    self.trial.set(None)
            failure.set(message)
            await session.send_custom_message(
                "checked", {"token": now.token, "key": edit.get("last"), "message": message}
            )

        @reactive.calc
        def drawn() -> list[Plot]:
            if (trial := self.trial()) is None:
                return []
            pinned = self.pinned()
            return list(plots(trial.scenario, trial.run, pinned and pinned.run, known()))

        self.plots = drawn

        @render.ui
        def controls() -> ui.Tag:
            only = subject().only
            shown = [known()[key] for key in only or known()]
            return panel(shown, session.ns("edit"), subject().token, grouped=not only)

        @render.ui
        def figures() -> ui.Tag:
            if (trial := self.trial()) is None:
                return parts.problem(failure())
            stale = "These figures show the last values that worked." if failure() else ""
            return ui.div(
                ui.div(*self._key(trial), ui.span(stale, class_="problem"), class_="key"),
                ui.div(*(parts.picture(plot.svg, plot.title) for plot in drawn()), class_="plots"),
            )

    def _key(self, trial: Trial) -> list[ui.Tag]:
        names = list(trial.scenario.patches)[:MOST_SERIES]
        key = [
            ui.span(ui.span(class_="swatch", style=f"border-color: {colour(n)}"), name)
            for n, name in enumerate(names)
        ]
        if trial.run.summary["replicates"] > 1:
            key.append(ui.span("Bands hold 95% of the runs."))
        if pinned := self.pinned():
            changes = ", ".join(f"{k} = {v}" for k, v in pinned.changes.items()) or "as it starts"
            key.append(ui.span(ui.span(class_="swatch dashed"), f"pinned: {changes}"))
        return key

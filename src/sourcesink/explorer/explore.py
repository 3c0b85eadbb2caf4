"""The tab Explore: any preset, uploaded scenario or analysis, with all of its controls."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NoReturn

from shiny import Inputs, Outputs, Session, module, reactive, render, ui

import sourcesink
from sourcesink.errors import InputError
from sourcesink.explorer import parts
from sourcesink.explorer.bench import Bench, Subject, Trial
from sourcesink.files.output import csv_bytes
from sourcesink.files.text import decode, read_bytes
from sourcesink.files.toml import parse_toml
from sourcesink.ledger import ledger_table
from sourcesink.report.write import report_files
from sourcesink.result import Result
from sourcesink.scenario.load import from_data
from sourcesink.scenario.model import Scenario

_FIRST, _OWN = "exercise", "own"


@module.ui
def layout() -> ui.Tag:
    side = ui.div(
        ui.input_select(
            "preset", "Scenario", dict(sourcesink.presets()), selected=_FIRST, width="100%"
        ),
        ui.output_ui("controls"),
        parts.upload("file", "Or open a scenario file", ".toml", ".txt"),
        ui.output_ui("refusal"),
        class_="side",
    )
    tools = ui.div(
        ui.input_action_button("pin", "Pin this run"),
        ui.input_action_button("unpin", "Unpin", disabled=True),
        ui.input_action_button("reset", "Reset"),
        ui.span("Download", class_="push"),
        ui.download_button("scenario", "Scenario"),
        ui.download_button("data", "Data"),
        ui.download_button("report", "Figures and report"),
        class_="tools",
    )
    main = ui.div(tools, ui.output_ui("figures"), ui.output_ui("summary"), class_="main")
    return ui.div(side, main, class_="split")


def _no_tables(name: str, _: list[str]) -> NoReturn:
    raise InputError(
        f"it refers to the table '{name}', and the app opens no other files. Run it once with "
        "'sourcesink run FILE --out DIR', and upload DIR/scenario-used.toml, which holds it all."
    )


def _uploaded(path: str, name: str) -> Scenario:
    return from_data(parse_toml(decode(read_bytes(path), name)[0], name), name, _no_tables)


def _command(trial: Trial) -> str:
    if trial.subject.preset is None:
        return parts.command_line("run", "scenario.toml", "--out", "results")
    texts = {key: "none" if v is None else json.dumps(v) for key, v in trial.changes.items()}
    changes = [word for key, text in texts.items() for word in ("--set", f"{key}={text}")]
    return parts.command_line("run", trial.subject.preset, *changes, "--out", "results")


@module.server
def server(input: Inputs, output: Outputs, session: Session) -> Callable[[Result], None]:
    """Returns a function that puts an analysis on the bench."""
    own: reactive.Value[Scenario | None] = reactive.Value(None)
    refused = reactive.Value("")

    @reactive.calc
    def subject() -> Subject:
        input.reset()
        if (name := input.preset()) == _OWN:
            return Subject(parts.needed(own()))
        return Subject(sourcesink.load_scenario(parse_toml(sourcesink.preset(name), name)), name)

    bench = Bench(input, session, subject)

    def adopt(scenario: Scenario, name: str) -> None:
        own.set(scenario)
        choices = {_OWN: scenario.title or name, **sourcesink.presets()}
        ui.update_select("preset", choices=choices, selected=_OWN, session=session)

    @reactive.effect
    @reactive.event(input.file)
    def _open() -> None:
        file = input.file()[0]
        try:
            adopt(_uploaded(file["datapath"], file["name"]), file["name"])
            refused.set("")
        except InputError as error:
            refused.set(str(error))

    @render.ui
    def refusal() -> ui.Tag:
        return parts.problem(refused())

    @reactive.effect
    @reactive.event(input.pin)
    def _pin() -> None:
        bench.pinned.set(bench.trial())

    @reactive.effect
    @reactive.event(input.unpin, input.preset, own, ignore_none=False)
    def _unpin() -> None:
        bench.pinned.set(None)

    @reactive.effect
    def _offer_unpin() -> None:
        ui.update_action_button("unpin", disabled=bench.pinned() is None)

    def latest() -> Trial:
        return parts.needed(bench.trial())

    @render.ui
    def summary() -> ui.TagList:
        trial = latest()
        where = ", with the downloaded scenario" * (trial.subject.preset is None)
        return ui.TagList(
            parts.sentences(trial.run),
            parts.headline(trial.run),
            parts.folded("Assumptions and notes", trial.run.assumptions + trial.run.notes),
            ui.p(f"To repeat this in a terminal{where}:", class_="quiet"),
            ui.pre(_command(trial), class_="command"),
        )

    @render.download_button(filename="scenario.toml")
    def scenario() -> Iterator[str]:
        yield latest().scenario.to_toml()

    @render.download_button(filename="ledger.csv")
    def data() -> Iterator[bytes]:
        yield csv_bytes(ledger_table(latest().run.datasets["ledger"]))

    @render.download_button(filename="results.zip")
    def report() -> Iterator[bytes]:
        run = latest().run
        files = report_files(
            replace(run, provenance=run.provenance | {"command": _command(latest())})
        )
        yield parts.zipped(files | {f"on-screen/{p.name}.svg": p.svg for p in bench.plots()})

    return lambda analysis: adopt(sourcesink.load_scenario(analysis), "Your analysis")

"""The tab Learn: one question at a time, on the same bench as Explore."""

import math

from shiny import Inputs, Outputs, Session, module, reactive, render, req, ui

import sourcesink
from sourcesink.errors import SourceSinkError
from sourcesink.explorer import parts
from sourcesink.explorer.bench import Bench, Subject
from sourcesink.explorer.lessons import LESSONS, Question
from sourcesink.files.toml import parse_toml

_PLACES = [(a, b) for a, lesson in enumerate(LESSONS) for b in range(len(lesson.questions))]


@module.ui
def layout() -> ui.Tag:
    titles = {str(n): f"{n + 1}. {lesson.title}" for n, lesson in enumerate(LESSONS)}
    side = ui.div(
        ui.input_select("lesson", "Lesson", titles, width="100%"),
        ui.output_ui("task"),
        ui.output_ui("controls"),
        ui.div(ui.output_ui("feedback"), aria_live="polite"),
        ui.div(
            ui.input_action_button("back", "Back"),
            ui.input_action_button("next", "Next question"),
            class_="tools",
        ),
        class_="side lesson",
    )
    return ui.div(side, ui.div(ui.output_ui("figures"), class_="main"), class_="split")


@module.server
def server(input: Inputs, output: Outputs, session: Session) -> None:
    place = reactive.Value(_PLACES[0])

    def step(by: int) -> None:
        place.set(_PLACES[(_PLACES.index(place()) + by) % len(_PLACES)])
        ui.update_select("lesson", selected=str(place()[0]))

    @reactive.effect
    @reactive.event(input.next)
    def _next() -> None:
        step(1)

    @reactive.effect
    @reactive.event(input.back)
    def _back() -> None:
        step(-1)

    @reactive.effect
    @reactive.event(input.lesson)
    def _choose() -> None:
        if int(input.lesson()) != place()[0]:
            place.set((int(input.lesson()), 0))

    def question() -> Question:
        return LESSONS[place()[0]].questions[place()[1]]

    @reactive.calc
    def subject() -> Subject:
        name = LESSONS[place()[0]].preset
        scenario = sourcesink.load_scenario(
            parse_toml(sourcesink.preset(name), name), question().start
        )
        return Subject(scenario, name, tuple(question().answer))

    bench = Bench(input, session, subject)

    @render.ui
    def task() -> ui.TagList:
        lesson = LESSONS[place()[0]]
        return ui.TagList(
            ui.p(lesson.story),
            ui.h2(f"Question {place()[1] + 1} of {len(lesson.questions)}"),
            ui.p(question().task),
        )

    @render.ui
    def feedback() -> ui.TagList:
        trial, asked = parts.needed(bench.trial()), question()
        req(trial.subject is subject())
        try:
            value = asked.gauge.read(trial.scenario, trial.run)
        except SourceSinkError as error:
            return ui.TagList(ui.p(str(error), class_="problem"))
        text = f"{value:.4g}" if math.isfinite(value) else "no limit"
        solved = asked.goal[0] <= value <= asked.goal[1]
        return ui.TagList(
            ui.p(f"{asked.gauge.label}: ", ui.strong(text), class_="gauge"),
            ui.p(ui.strong("Yes. "), asked.moral, class_="solved") if solved else None,
        )

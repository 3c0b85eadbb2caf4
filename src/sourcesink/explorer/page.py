"""The page with its three tabs, and one visitor's session."""

from pathlib import Path

from shiny import App, Inputs, Outputs, Session, ui
from starlette.types import ASGIApp

from sourcesink.explorer import analyse, explore, learn
from sourcesink.explorer.guard import guarded
from sourcesink.result import Result


def _server(input: Inputs, output: Outputs, session: Session) -> None:
    adopt = explore.server("explore")

    def carry(analysis: Result) -> None:
        adopt(analysis)
        ui.update_navset("tab", "Explore", session=session)

    analyse.server("analyse", carry)
    learn.server("learn")


def application() -> ASGIApp:
    page = ui.page_navbar(
        ui.nav_panel("Explore", explore.layout("explore")),
        ui.nav_panel("Analyse", analyse.layout("analyse")),
        ui.nav_panel("Learn", learn.layout("learn")),
        title="sourcesink",
        id="tab",
        lang="en",
        navbar_options=ui.navbar_options(collapsible=False),
        header=ui.TagList(
            ui.head_content(
                ui.tags.link(rel="icon", href="data:,"),
                ui.tags.link(rel="stylesheet", href="explorer.css"),
                ui.tags.script(src="explorer.js"),
            ),
            ui.busy_indicators.use(spinners=False, pulse=False, fade=False),
        ),
    )
    return guarded(App(page, _server, static_assets=Path(__file__).with_name("static")))

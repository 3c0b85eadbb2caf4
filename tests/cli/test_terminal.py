"""What is printed suits any console, and a user's text is never acted on."""

import ast
import io
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from rich.console import Console

import sourcesink
from sourcesink.cli import terminal


def test_a_legacy_console_can_print_everything(tmp_path, study):
    study.captures.to_frame().replace("verge", "森").to_csv(tmp_path / "a.csv", index=False)
    run = subprocess.run(
        [sys.executable, "-m", "sourcesink", "fit", tmp_path / "a.csv"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        check=True,
    )
    assert b"psi(site:to)" in run.stdout
    assert b"-2 ln L" in run.stdout


def test_markup_and_control_characters_are_not_acted_on(capsys):
    terminal.say("[bold]fen\x1b[2J")
    assert capsys.readouterr().out == "[bold]fen [2J\n"


RANKING = [
    ("rank", "1"),
    ("patch", "floodplain"),
    ("growth", "-0.354"),
    ("95% interval", "-0.359 to -0.350"),
    ("abundance", "-562.6"),
    ("95% interval", "-562.6 to -441.8"),
    ("risk", "1.000"),
    ("95% interval", "0.850 to 1.000"),
    ("abundance if die", "-562.6"),
    ("95% interval", "-562.6 to -441.8"),
    ("effect", "harms"),
    ("status", "source"),
    ("local growth", "1.156"),
    ("contribution", "0.826"),
]


def ranking_lines(capsys, monkeypatch, **console):
    monkeypatch.setattr(terminal, "Console", partial(Console, color_system=None, **console))
    labels, row = zip(*RANKING, strict=True)
    terminal.show_table(labels, [row])
    return capsys.readouterr().out.splitlines()


@pytest.mark.parametrize("width", [60, 80, 90, 100, 120, 200])
def test_a_wide_table_fits_a_terminal_with_no_word_split(width, capsys, monkeypatch):
    lines = ranking_lines(capsys, monkeypatch, force_terminal=True, width=width, height=25)
    assert max(map(len, lines)) <= width
    words = {word for label, cell in RANKING for word in f"{label} {cell}".split()}
    assert set(" ".join(lines).replace("─", "").split()) == words


def test_a_redirected_table_stays_in_one_part(capsys, monkeypatch):
    lines = ranking_lines(capsys, monkeypatch, force_terminal=False)
    assert sum(line.startswith("rank") for line in lines) == 1


def printed(text, code_page, monkeypatch):
    """What a console with this code page shows."""
    console = io.TextIOWrapper(io.BytesIO(), encoding=code_page)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", console)
        patch.setattr(sys, "stderr", console)
        terminal.tolerate_any_console()
        print(text, end="", flush=True)
    return console.buffer.getvalue().decode(code_page)


def test_greek_letters_are_spelled_out(monkeypatch):
    assert (
        printed("μ = 2, σ² ≥ ½λ, ĉ", "ascii", monkeypatch) == "mu = 2, sigma2 >= 1/2lambda, c-hat"
    )


@pytest.fixture(scope="module")
def our_characters():
    """Every character outside ASCII in the source's strings and the presets, with its file."""
    package = Path(sourcesink.__file__).parent
    found = {}
    for file in [*package.rglob("*.py"), *package.rglob("*.toml")]:
        text = file.read_text(encoding="utf-8")
        if file.suffix == ".py":
            nodes = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant)]
            text = "".join(node.value for node in nodes if isinstance(node.value, str))
        found |= {letter: file.name for letter in set(text) if not letter.isascii()}
    # These only stand for what could not be decoded in a user's file.
    undecoded = "\ufffd\ufeff\udc80\udcff"
    return {letter: file for letter, file in found.items() if letter not in undecoded}


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii"])
def test_each_of_our_characters_has_a_stand_in(our_characters, code_page, monkeypatch):
    """If this fails, add the character to `_IN_ASCII`."""
    assert "σ" in our_characters
    lost = {
        letter: file
        for letter, file in our_characters.items()
        if printed(letter, code_page, monkeypatch) == "?"
    }
    assert lost == {}

"""The page on the denoiser runs from its command to its last line, and prints what it shows."""

import re
import shlex

from explorer.command.cli import main
from tests.harness import ROOT


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", (ROOT / page).read_text("utf-8"))


def test_the_page_runs_from_the_link_to_the_stream(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, compared = {}, 0
    for language, text in blocks("docs/denoiser.md"):
        if language == "sh":
            program, *arguments = shlex.split(text)
            assert program == "gabor-explorer"
            main(arguments)
            capsys.readouterr()
        elif language == "python":
            exec(text, names)
        else:
            assert capsys.readouterr().out == text
            compared += 1
    assert compared == 2


def test_the_readme_shows_five_lines_of_the_page():
    (shown,) = (text for _, text in blocks("README.md") if "bank.stream(" in text)
    page = (ROOT / "docs/denoiser.md").read_text("utf-8")
    assert len(shown.splitlines()) == 5
    assert set(shown.splitlines()) <= set(page.splitlines())

import sys

import pytest
from click.testing import CliRunner

from lanegame.cli import _lessons, main


@pytest.fixture(autouse=True)
def originals(tmp_path, monkeypatch):
    for name in ["01_a.ipynb", "02_b.ipynb", "data/c.csv", ".ipynb_checkpoints/01_a.ipynb"]:
        path = tmp_path / "originals" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(name)
        path.chmod(0o444)
    monkeypatch.setattr(_lessons, "NOTEBOOKS", tmp_path / "originals")


def lessons(*arguments):
    return CliRunner().invoke(main, ["lessons", *map(str, arguments)])


def test_copies_the_lessons_as_files_that_can_be_edited(tmp_path):
    folder = tmp_path / "my" / "course"
    assert "Copied 3 files" in lessons(folder, "--no-launch").output
    assert sorted(path.name for path in folder.rglob("*.*")) == ["01_a.ipynb", "02_b.ipynb", "c.csv"]
    assert (folder / "01_a.ipynb").stat().st_mode & 0o200


def test_keeps_changed_files_and_restores_missing_ones(tmp_path):
    folder = tmp_path / "course"
    lessons(folder, "--no-launch")
    (folder / "01_a.ipynb").write_text("my work")
    (folder / "02_b.ipynb").unlink()
    output = lessons(folder, "--no-launch").output
    assert (folder / "01_a.ipynb").read_text() == "my work"
    assert (folder / "02_b.ipynb").read_text() == "02_b.ipynb"
    assert output.count("Kept") == 1
    assert "Kept your 01_a.ipynb" in output


def test_refuses_a_file_as_the_folder(tmp_path):
    result = lessons(tmp_path / "originals" / "01_a.ipynb", "--no-launch")
    assert result.exit_code != 0
    assert "is a file" in result.output


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no exec")
def test_opens_jupyterlab_on_the_folder(tmp_path, monkeypatch):
    commands = []
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    monkeypatch.setattr(_lessons.os, "execv", lambda _, command: commands.append(command[:4]))
    lessons(tmp_path / "course")
    assert commands == [[sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={tmp_path / 'course'}"]]

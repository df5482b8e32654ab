"""The data of every figure that a lesson shows, boiled down to a few numbers for each array."""

import json
from functools import cache
from types import SimpleNamespace

import nbformat
import numpy as np

from lanegame.widgets import Plot
from tests.seeded import DATA

STORED = DATA / "lesson_figures.json"
_ARRAYS = {"x", "y", "z", "array"}


def gist(values):
    """Length, sum, and a sum weighted by place, which a swap changes. Labels are kept as they are."""
    flat = np.ravel(np.array(values, object)).tolist()
    if any(isinstance(value, str) for value in flat):
        return "|".join(map(str, flat))
    numbers = np.nan_to_num(np.array(flat, float))
    return [
        len(flat),
        *(float(f"{total:.8g}") for total in (numbers.sum(), numbers @ np.linspace(1, 2, len(flat)))),
    ]


def run(path, edit=lambda source: source):
    """Run the lesson, and give its variables and the figures that it showed."""
    shown, show = [], Plot.show

    def watched(plot, *arguments):
        show(plot, *arguments)
        shown.append(json.loads(plot.figure_json))

    Plot.show, names = watched, {"__name__": "__main__"}
    try:
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                exec(edit(cell.source), names)
    finally:
        Plot.show = show
    return SimpleNamespace(**names), shown


run_once = cache(run)


def figures_of(path, running=run_once):
    """Each figure's caption and traces, by a name that says where they are."""
    _, shown = running(path)
    found = {}
    for number, figure in enumerate(shown, 1):
        title = f"{number}. {figure['layout']['title']['text']}"
        found[title] = figure["layout"]["meta"]["caption"]
        for k, trace in enumerate(figure["data"]):
            for key, values in (trace | trace.get("error_y", {})).items():
                if key in _ARRAYS:
                    found[f"{title} / {k} {trace.get('name', '')} / {key}"] = gist(values)
    return found


def stored():
    return json.loads(STORED.read_text(encoding="utf-8")) if STORED.exists() else {}


def store(path):
    lessons = stored() | {path.stem: figures_of(path)}
    parts = (
        f"{json.dumps(name)}: {{\n"
        + ",\n".join(f" {json.dumps({key: value}, ensure_ascii=False)[1:-1]}" for key, value in found.items())
        + "\n}"
        for name, found in sorted(lessons.items())
    )
    STORED.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")

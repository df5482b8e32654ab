"""Small notebooks that stand in for the lessons."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

PROBE = """
import json, os, sys
import ipywidgets as widgets

facts = {name: os.environ.get(name) for name in ["QUERY_STRING", "LANEGAME_CLASSROOM", "USER_STARTUP"]}
facts |= {"pid": os.getpid(), "python": sys.executable}
probe = widgets.Label(json.dumps(facts), tooltip="probe")
probe.on_msg(lambda _, content, buffers: probe.send({"bytes": sum(map(len, buffers))}, [b"abc"]))
probe
"""

SLIDER = """
@widgets.interact(density=(0, 100))
def show(density=3):
    print("doubled:", 2 * density, 1 / (100 - density))
"""

BUTTON = """
button = widgets.Button(description="Break", icon="play")
button.on_click(lambda _: {}["missing"])
button
"""

FIGURE = """
import plotly.graph_objects as go
go.Figure(go.Scatter(y=[1, 3, 2]))
"""

COUNTER = """
clicks = widgets.Button(description="Clicks: 0")
clicks.on_click(lambda _: setattr(clicks, "description", f"Clicks: {int(clicks.description[7:]) + 1}"))
clicks
"""

WAIT = """
import pathlib, time
gate = pathlib.Path(os.environ["QUERY_STRING"].removeprefix("gate="))
while not gate.exists():
    time.sleep(0.02)
"""

FLOOD = """
for k in range(3000):
    display({"text/plain": f"line {k} " + "." * 2000}, raw=True)
gate.with_suffix(".done").touch()
"""

EXPLORE = """
from ipywidgets import IntSlider
from lanegame.lessons import explore
explore(lambda gap: print("tripled:", 3 * gap), gap=IntSlider(1, max=10, description="Gap"))
"""

SHARED = """
import lanegame as lg
from lanegame.traffic import Simulation

steps, step = [], Simulation.step
Simulation.step = lambda *args: steps.append(1) or step(*args)
speed = lg.simulate(lg.Scenario(length_km=1, steps=50)).speed_kmh
print(f"speed {speed}, computed here: {bool(steps)}.")
"""


def kernel_facts(page):
    """What the probe shows in a browser."""
    return json.loads(page.locator(".widget-label", has_text="QUERY_STRING").inner_text())


def write_course(folder):
    text = "# What a <gap> is worth\n\nA second costs $c_A$, so\n\n$$\\sigma = \\frac{c_A + c_B}{2}$$"
    lessons = {
        "01_probe": [new_markdown_cell("# Probe"), new_code_cell(PROBE)],
        "02_rich": [new_markdown_cell(text), *map(new_code_cell, [PROBE, SLIDER, BUTTON, FIGURE])],
        "03_broken": [new_code_cell("raise ValueError('<b>no gap</b>')"), new_code_cell("print(6 * 7)")],
        "04_endless": [new_code_cell("import os; print('pid', os.getpid())"), new_code_cell("while 1: pass")],
        "05_fatal": [new_code_cell("import os; os._exit(1)"), new_markdown_cell("The last word")],
        "06_many_outputs": list(map(new_code_cell, [PROBE, *[SLIDER] * 40])),
        "07_counter": list(map(new_code_cell, [PROBE, SLIDER, COUNTER])),
        "08_gated": [*map(new_code_cell, [PROBE, WAIT]), new_markdown_cell("The last word")],
        "09_flood": list(map(new_code_cell, [PROBE, WAIT + FLOOD])),
        "10_shared": [new_code_cell(SHARED)],
        "11_explore": [new_code_cell(EXPLORE)],
    }
    for name, cells in lessons.items():
        metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
        nbformat.write(new_notebook(cells=cells, metadata=metadata), folder / f"{name}.ipynb")
    (folder / "answers.csv").write_text("top secret")
    return folder

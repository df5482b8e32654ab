import pytest
from ipywidgets import Checkbox, Dropdown, FloatSlider, IntSlider, Text

from lanegame.lessons import explore


def use(form, name, value, typed=False):
    form._dispatch(None, {"do": "use", "name": name, "value": value, "typed": typed}, [])


def test_the_form_and_the_controls_follow_each_other():
    controls = {
        "speed": FloatSlider(4, description="Braking (m/s²)"),
        "share": FloatSlider(0.5, max=1, readout_format=".0%"),
        "pair": Dropdown(options={"one": (1, 1), "two": (2, 2)}),
        "on": Checkbox(),
        "word": Text("a"),
    }
    form, other = explore(lambda **values: print(*values.values()), **controls).children
    assert other is controls["word"]
    assert [(item["label"], item["unit"]) for item in form.items[:2]] == [("Braking", "m/s²"), ("share", "%")]
    use(form, "speed", "2,5", typed=True)
    use(form, "share", "20", typed=True)
    use(form, "pair", 1)
    controls["on"].value, other.value = True, "b"
    assert (form.printed, controls["speed"].value) == ("2.5 0.2 (2, 2) True b\n", 2.5)
    assert form.values == {"speed": 2.5, "share": 0.2, "pair": 1, "on": True}


def test_a_whole_slider_refuses_a_fraction():
    form, *_ = explore(lambda cars: print(cars), cars=IntSlider(3, description="Cars (%)")).children
    use(form, "cars", "2,5", typed=True)
    assert (form.printed, form.error) == ("3\n", "Cars must be a whole number from 0 to 100, not 2.5")


def test_a_plain_value_is_refused_by_name():
    with pytest.raises(ValueError, match="cars must be a control of ipywidgets"):
        explore(print, cars=3)

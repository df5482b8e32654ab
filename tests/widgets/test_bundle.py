import re
from pathlib import Path

import pytest

from lanegame.widgets.bundle import bundle


def bundled(folder, **modules):
    for name, text in modules.items():
        (folder / name.replace("_", ".")).write_text(text)
    return bundle(str(folder / "widget.py"), "main.js")


def test_a_module_or_sheet_that_two_import_comes_once_and_before_both(tmp_path):
    text = bundled(
        tmp_path,
        main_js='import { b } from "./b.js";\nimport { a } from "./a.js";\nexport default a + b;',
        b_js='import { a } from "./a.js";\nimport "./look.css";\nexport const b = a + 2;',
        a_js='import "./look.css";\nexport const a = 1;',
        look_css="p { color: red; }",
    )
    marks = ["color: red", "const a = 1", "const b = a + 2", "export default a + b"]
    assert [text.count(mark) for mark in marks] == [1, 1, 1, 1]
    assert sorted(marks, key=text.index) == marks
    assert (text.count("import "), text.count("export ")) == (0, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('import { hidden } from "./a.js";', "a.js does not export"),
        ('import * as a from "./a.js";', "cannot be bundled"),
    ],
)
def test_what_cannot_be_linked_is_named(tmp_path, line, message):
    with pytest.raises(ImportError, match=message):
        bundled(tmp_path, main_js=line, a_js="const hidden = 1;")


def test_no_style_reaches_on_from_has_to_other_elements():
    """One such rule restyles every plot at each change to the page, which doubled the time of a slider."""
    root = Path(__file__).parents[2]
    for sheet in *root.glob("lanegame/**/*.css"), *root.glob("dashboards/**/*.css"):
        text = re.sub(r"/\*.*?\*/", "", sheet.read_text(encoding="utf-8"), flags=re.DOTALL).replace(
            ":has(", "§("
        )
        while "(" in text:
            text = re.sub(r"\([^()]*\)", lambda inside: "§" * ("§" in inside[0]), text)
        assert not re.findall(r".*§[^\s,{]*\s+[^\s,{].*", text), sheet.name

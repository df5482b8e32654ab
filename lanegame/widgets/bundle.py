"""A JavaScript module and all that it imports as one text, since a widget has no address to import from.

It takes the plain forms only, which spares an installation a build step:

    import { name, other } from "./module.js";
    import "./sheet.css";
    export function name   (or const, class, async function)
    export default …       (in the module that is bundled)

Each module keeps a scope of its own. A sheet goes into the page once, after those imported before it.
"""

import hashlib
import json
import re
from pathlib import Path

_IMPORT = re.compile(r'^import (?:(\{[\w\s,]+\}) from )?"(\.[^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function) (\w+))", re.MULTILINE)
_OTHER_FORM = re.compile(r"^(?:import|export)\b(?! default).*", re.MULTILINE)
_ADD_SHEET = """function $sheet(id, textContent) {
  if (document.getElementById(id)) return;
  document.head.append(Object.assign(document.createElement("style"), { id, textContent }));
}"""


def bundle(beside: str, name: str) -> str:
    """The module `name`, from the folder of the Python file `beside`."""
    parts, exports = [_ADD_SHEET], dict[Path, list[str]]()

    def scope(path: Path) -> str:
        return f"${list(exports).index(path)}"

    def linked(path: Path) -> str:
        def imported(found: re.Match[str]) -> str:
            names, target = found[1], (path.parent / found[2]).resolve()
            if target not in exports:
                add(target)
            if missing := set(re.findall(r"\w+", names or "")) - set(exports[target]):
                raise ImportError(f"{path.name} imports {min(missing)}, which {target.name} does not export")
            return f"const {names} = {scope(target)};" if names else ""

        source = _EXPORT.sub("", _IMPORT.sub(imported, path.read_text(encoding="utf-8")))
        if other := _OTHER_FORM.search(source):
            raise ImportError(f"{path.name} uses a form that cannot be bundled: {other[0]}")
        return source

    def add(path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".css":
            exports[path] = []
            parts.append(
                f'$sheet("lg-{hashlib.sha256(text.encode()).hexdigest()[:12]}", {json.dumps(text)});'
            )
        else:
            source, exports[path] = linked(path), _EXPORT.findall(text)
            names = ", ".join(exports[path])
            parts.append(f"const {scope(path)} = (() => {{\n{source}\nreturn {{ {names} }};\n}})();")

    own = linked(Path(beside).with_name(name))
    return "\n".join([*parts, own])

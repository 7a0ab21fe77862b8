"""Our browser code as one script, which a notebook or a file can hold. There is no build step.

The sources are ES modules, in a plain style: `import {a, b} from "./x.js"`, `import "./x.js"`,
`import text from "./x.css"`, and `export` before a declaration. Each keeps its own scope.
"""

import json
import re
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r'^import (?:(\{[^}]*\}|\w+) from )?"([^"]+)".*\n', re.M)
_EXPORT = re.compile(r"^export ((?:async )?(?:function\*?|class|const) (\w+))", re.M)


@cache
def linked(entry: Path) -> str:
    """A script that runs `entry` and all that it imports, and leaves its exports in `main`."""
    names: dict[Path, str] = {}
    code: list[str] = []

    def load(file: Path) -> str:
        if file not in names:
            source = file.read_text(encoding="utf-8")
            value = json.dumps(source) if file.suffix == ".css" else module(file, source)
            names[file] = f"module{len(names)}"
            code.append(f"// {file.name}\nconst {names[file]} = {value};")
        return names[file]

    def module(file: Path, source: str) -> str:
        def imported(found: re.Match[str]) -> str:
            name = load((file.parent / found[2]).resolve())
            return f"const {found[1]} = {name};\n" if found[1] else "\n"

        exports = ", ".join(name for _, name in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(imported, source))
        return f'(() => {{"use strict";\n{body}\nreturn {{{exports}}}}})()'

    main = load(entry.resolve())
    return "\n".join([*code, f"const main = {main};"])

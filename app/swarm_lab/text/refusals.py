"""The library's refusals, in the page's words."""

import re

from ..state.declared import KEYS, SYMBOLS, Declared

#: The labels of the controls. A site's boxes have one each, which its messages already give.
_LABELS = {key: str(Declared.param[key].label) for key in KEYS if key not in ("names", "qualities")}
_LABELS |= {"then_qualities": "the qualities after the change"}
_LABELS |= {"then_discovery": "the discovery after the change", **SYMBOLS}
_NAMED = re.compile(r"(?<!')\b(?:lam|mu|sigma|q0|then_\w+|change_at)\b|^\w+(?= must )")


def sentence(message: str) -> str:
    """A refusal in the page's words, which has labels where the library has argument names."""
    if re.search(r"\(in .+, line \d+", message, re.DOTALL):
        return message  # It quotes a user's own code.
    message = re.sub(r" \(discovery=.*", "", message)
    message = _NAMED.sub(lambda name: _LABELS.get(name[0], name[0]), message)
    first = message[0].upper() if message[0].isascii() else message[0]
    return first + message[1:].rstrip(".") + "." * (not message.endswith("?"))

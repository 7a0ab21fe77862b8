"""The library's refusals, in the page's words."""

import re

from ..state.settings import SYMBOLS


def sentence(message: str) -> str:
    """A refusal in the page's words, which has symbols where the library has argument names."""
    if re.search(r"\(in .+, line \d+", message, re.DOTALL):
        return message  # It quotes a user's own code.
    message = re.sub(r" \(discovery=.*", "", message)
    message = re.sub(r"(?<!')\b(lam|mu|sigma|q0)\b", lambda name: SYMBOLS[name[0]], message)
    first = message[0].upper() if message[0].isascii() else message[0]
    return first + message[1:].rstrip(".") + "." * (not message.endswith("?"))

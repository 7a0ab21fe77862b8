"""What a browser would be shown, as plain data."""

import json


def assembled(root, texts):
    def whole(value):
        return assembled(value["$"], texts) if "$" in value else value

    return json.loads(texts[root], object_hook=whole)


def items_in(value):
    """Every item under `value`, depth first."""
    if isinstance(value, dict) and "kind" in value:
        yield value
    for inner in value.values() if isinstance(value, dict) else value:
        if isinstance(inner, dict | list):
            yield from items_in(inner)


def on_screen(viewer):
    root = viewer.__panel__().screen.describe()
    return list(items_in(assembled(root.id, {id: part.text for id, part in root.all().items()})))

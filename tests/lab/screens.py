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


def said(viewer, key):
    """The words of each item with this key."""
    return [item["text"] for item in on_screen(viewer) if item["key"] == key and "text" in item]


def use(viewer, form, key, value=None):
    """As the browser would ask it."""
    viewer.__panel__()._handle_msg({"id": 1, "actions": [[form, key, value]]})

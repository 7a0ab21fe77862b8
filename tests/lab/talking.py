"""A talk's file, and what its current slide shows."""

from lab import screens


def written(folder, content):
    (file := folder / "talk.md").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    return file


def shown(deck):
    root = deck.screen.describe()
    whole = screens.assembled(root.id, {id: part.text for id, part in root.all().items()})
    (slide,) = (item for item in whole["box"]["items"] if "current" in item["classes"])
    return {item["key"]: item for item in screens.items_in(slide)}

"""The sites' names."""

import reprlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

MAX_NAME = 60  # Characters.


def labelled(values: Any) -> tuple[tuple[str, ...] | None, Any]:
    """The labels of a dict or a pandas Series, and its values. Other things have no labels.

    A Series' whole numbers are those of its rows, and name nothing.
    """
    if isinstance(values, Mapping):
        return tuple(str(key).strip() for key in values), list(values.values())
    index = getattr(values, "index", None)
    if hasattr(index, "dtype") and index.dtype.kind not in "iu" and values.ndim == 1:  # type: ignore[union-attr]
        return tuple(str(key).strip() for key, _ in values.items()), values.tolist()
    return None, values


def checked_names(names: Any, k: int) -> tuple[str, ...]:
    wanted = f"names must be text, one for each of the {k} sites"
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise TypeError(f"{wanted}, in a list or tuple, not {reprlib.repr(names)}")
    given = list(names)
    for name in given:
        if not isinstance(name, str):
            raise TypeError(f"{wanted}, not {reprlib.repr(name)}")
        unprintable = any(unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp") for each in name)
        if unprintable or not 0 < len(name.strip()) <= MAX_NAME:
            raise ValueError(
                f"names must each be one line of 1 to {MAX_NAME} characters, "
                f"not {reprlib.repr(name)}"
            )
    if len(given) != k:
        raise ValueError(f"{wanted}, not {len(given)}: {reprlib.repr(given)}")
    name, times = Counter(unicodedata.normalize("NFC", x.strip()) for x in given).most_common()[0]
    if times > 1:
        raise ValueError(f"names must differ, but {name!r} names {times} sites")
    return tuple(str(name.strip()) for name in given)


def by_name(what: str, values: Any, names: Sequence[str] | None, usual: Any = None) -> Any:
    """Labelled `values` in the order of `names`, with `usual` ones for the sites left out."""
    labels, values = labelled(values)
    if labels is None:
        return values
    given = dict(zip(labels, values, strict=True))
    fits = len(given) == len(labels) and given.keys() <= set(names or ())
    if not (names and fits and (usual is not None or len(given) == len(names))):
        known = f"are {', '.join(map(repr, names))}" if names else "have no names"
        raise ValueError(f"{what} names {', '.join(map(repr, labels))}, but the sites {known}")
    return [given[name] if name in given else usual[site] for site, name in enumerate(names)]


def with_names(table: "pd.DataFrame", names: Sequence[str] | None, zero: str = "passive") -> Any:
    """Give a table that has a `site` column a last column `name`, if the sites have names."""
    if names:
        table["name"] = table["site"].map(dict(enumerate((zero, *names))))
    return table

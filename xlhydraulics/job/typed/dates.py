"""Dates as people write them."""

import datetime
import re
from contextlib import suppress

_FORMS = ("%Y %m %d", "%m %d %Y", "%d %m %Y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")


def find_date(text: str) -> datetime.date | None:
    """The date, if the text has a full year and only one reading.

    >>> [str(find_date(text)) for text in ("3/31/2026", "31.03.2026", "Mar. 31, 2026", "3/4/2026", "spring")]
    ['2026-03-31', '2026-03-31', '2026-03-31', 'None', 'None']
    """
    words, readings = re.sub(r"[\s,./-]+", " ", text[:40]), set()
    for form in _FORMS:
        with suppress(ValueError):
            readings.add(datetime.datetime.strptime(words, form).date())
    return readings.pop() if len(readings) == 1 else None

"""Whether flat parts are set on their stock by hand, or cut from it. A job does not say, so its signs are read."""

import re

from cgpack.kinds.registry import kind_of
from cgpack.model.job import Job

CARRIERS = {"wagon", "waggon", "wagen", "car", "cart", "kiln", "firing", "shelf", "batt", "basket", "tray", "pallet"}
SHEETS = {"sheet", "plate", "panel", "board", "offcut", "remnant", "blech"}


def is_cut(job: Job) -> bool:
    """Whether something shows that the stock is material."""
    return kind_of(job).axes == 1 or (_is_flat(job) and (_has_cutting_keys(job) or not _may_be_loaded(job)))


def is_loaded_by_hand(job: Job) -> bool:
    """Circles with a gap and no other sign could be either, and count as neither."""
    if not _is_flat(job) or is_cut(job):
        return False
    return _has_loading_signs(job) or not job.rules.gap


def leaves_remnants(job: Job) -> bool:
    """Whether a sheet's free end is worth gathering and reporting."""
    return _is_flat(job) and not is_loaded_by_hand(job) and not job.schedule


def _is_flat(job: Job) -> bool:
    return kind_of(job).axes == 2


def _may_be_loaded(job: Job) -> bool:
    return _has_loading_signs(job) or (kind_of(job).often_loaded and not _stock_words(job) & SHEETS)


def _has_cutting_keys(job: Job) -> bool:
    return job.rules.cuts != "free" or any(stock.thickness or stock.density or stock.coil for stock in job.stock)


def _has_loading_signs(job: Job) -> bool:
    stacked = any(item.per_stack > 1 or item.per_day or item.saggar or item.saggars for item in job.items)
    layered = any(stock.height for stock in job.stock)
    words = _stock_words(job)
    return layered or bool(words & CARRIERS) or (bool(job.schedule or stacked) and not words & SHEETS)


def _stock_words(job: Job) -> set[str]:
    return {word.removesuffix("s") for stock in job.stock for word in re.findall("[a-z]+", stock.name.lower())}

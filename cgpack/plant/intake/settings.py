"""The plant's rules and calendar, in the keys of a job."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import evolve

from cgpack.errors import InputError
from cgpack.files.drawings.answers import FILE_KEYS
from cgpack.files.fields import Faults
from cgpack.files.job_records import job_from, job_mapping
from cgpack.files.jobs import JobReader, job_document, overridden
from cgpack.files.tables.options import TableOptions
from cgpack.model.job import Job
from cgpack.model.limits import STOCKS
from cgpack.plant.file.ledger import Ledger
from cgpack.plant.file.records import Keys
from cgpack.plant.intake.changes import Changes, differences

OF_A_JOB = ("title", "kind", "units", "handling", "rules", "schedule", "rates", "house_patterns")
FOR_READING = ("every_item", "drawings")  # they say how the next order is read
FIXED = ("kind", "units")  # every size in the file depends on them
TABLES = ("rules", "schedule", "rates", *FOR_READING)


def settings_of(job: Job, reader: JobReader) -> Keys:
    if job.schedule and job.schedule.booked:
        raise InputError("schedule, booked: a plant keeps its own account of what is booked; leave the key out")
    whole = job_mapping(evolve(job, items=(), stock=()))
    common = reader.given.get("every_item") or {}
    # A count, and the answers about one file, were meant for this order alone.
    whole["every_item"] = {key: value for key, value in common.items() if key not in ("quantity", *FILE_KEYS)}
    whole["drawings"] = reader.answers.get("drawings")
    return {key: whole[key] for key in (*OF_A_JOB, *FOR_READING) if whole.get(key)}


def job_keys(ledger: Ledger) -> Keys:
    """The settings that every job of this plant has."""
    return {key: value for key, value in ledger.setting("job").items() if key in OF_A_JOB}


def stock_keys(ledger: Ledger) -> list[Keys]:
    """As a job lists its stock. If it could not list them all, the oldest remnants give way."""
    in_store = ledger.stock_in_store()
    remnants = [entry for entry in reversed(in_store) if entry.is_remnant]
    entries = [*(entry for entry in in_store if not entry.is_remnant), *remnants]
    return [
        {"name": entry.name, "available": entry.available} | ledger.definition(entry.size)
        for entry in entries[: STOCKS.most]
    ]


def bare_job(ledger: Ledger) -> Job:
    """With no items. It raises whatever does not go together among the stock, the rules and the calendar."""
    return job_from(job_keys(ledger) | {"stock": stock_keys(ledger)}, Faults())


def change_settings(ledger: Ledger, source: Path | None, overrides: Mapping[str, Any]) -> Changes:
    """A job file replaces the rules and the calendar. Overrides change single keys, and None takes one away."""
    before = ledger.setting("job")
    given = dict(before)
    if source:
        document = job_document(source, TableOptions())
        if not document.keys() & {"rules", "schedule", "rates", "house_patterns"}:
            raise InputError(f"{source}: it is not a job file with rules or a schedule")
        given = {key: before[key] for key in before if key not in ("rules", "schedule")}
        given |= {key: document[key] for key in (*OF_A_JOB, *FOR_READING) if key in document}
    if unknown := overrides.keys() - {*OF_A_JOB, *FOR_READING}:
        raise InputError(f"{unknown.pop()}: it is not among the plant's rules")
    given = {key: value for key, value in overridden(given, overrides).items() if value is not None}
    for key in FIXED:
        if given.get(key) != before[key]:
            raise InputError(f"{key}: the plant has {before[key]}, and that cannot change; make a new plant file")
    for key in FOR_READING:
        if isinstance(given.get(key), Mapping):
            given[key] = {name: value for name, value in given[key].items() if value is not None}
    reader = JobReader(given | {"stock": stock_keys(ledger), "items": []}, {})
    if reader.reading.job is None:
        reader.job()  # which raises its faults
    assert reader.reading.job
    ledger.set_setting("job", after := settings_of(reader.reading.job, reader))
    changes = Changes(notes=list(reader.reading.job.warnings))
    for key in (*OF_A_JOB, *FOR_READING):
        tables = [own.get(key, {}) if key in TABLES else {key: own.get(key)} for own in (before, after)]
        if key == "house_patterns":  # their names say enough
            tables = [{key: ", ".join(house["name"] for house in own.get(key, ())) or None} for own in (before, after)]
        if words := ", ".join(differences(*tables)):
            changes.changed[key] = words
    return changes

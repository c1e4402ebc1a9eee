"""What a dropped file holds: a table, a job, a saved plan with its job, or only settings."""

import json
from typing import Any

from cgpack.errors import InputError
from cgpack.files.documents import parse_document
from cgpack.files.job_records import job_mapping
from cgpack.files.jobs import job_document
from cgpack.files.plans import read_plan
from cgpack.files.tables.doubts import Findings
from cgpack.files.tables.options import TableOptions
from cgpack.files.text import read_text
from cgpack.kinds.checker import check_plan
from cgpack.kinds.cutting import without_cut_remnants
from cgpack.model.limits import PLAN_BYTES
from cgpack.model.plan import Plan
from cgpack.web.uploads import Upload


def contents_of(upload: Upload, settings: dict[str, Any]) -> tuple[dict[str, Any], Plan | None, Findings]:
    """The keys of its job, its plan, and the doubts about the file itself. A bare table takes these settings."""
    path, opening = upload.path, Findings()
    is_json = path.suffix.lower() == ".json"
    if is_json and "patterns" in parse_document(path, read_text(path, limit=PLAN_BYTES), as_json=True):
        if faults := check_plan(plan := read_plan(path)):
            raise InputError(f"{path.name} is not a valid plan:", *faults[:5])
        return job_mapping(plan.job), without_cut_remnants(plan), opening
    document = job_document(path, TableOptions(), opening)
    if document == {"items": path}:
        document = settings | {"items": upload.name}
    return json.loads(json.dumps({"title": path.stem} | document, default=str)), None, opening

"""Steps of the pipeline that run searches, often on a changed job. None holds a plan: they offer it to the keeper."""

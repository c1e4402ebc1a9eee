"""The page's actions with no server, no browser and no second process."""

from unittest.mock import patch

import cgpack
from cgpack.web.order.actions import OrderActions
from cgpack.web.order.saved_settings import SavedSettings
from cgpack.web.solver import Solver
from cgpack.web.workspace import Workspace


class Site:
    def __init__(self, folder):
        with patch("cgpack.web.solver._new_worker"):
            self.solver = Solver(folder)
        self.workspace = Workspace(folder, self.solver.forget)
        self.actions = OrderActions(self.workspace, self.solver, SavedSettings(folder))

    @property
    def job(self):
        return self.workspace.reading.job

    @property
    def plan(self):
        return self.solver.plan

    def do(self, action, **given):
        return (self.actions.changes() | self.actions.looks())[action](**given)

    def drop(self, *files, how=None):
        for name, text in files:
            self.actions.uploads.arrive(name, self.actions.uploads.made(name, text.encode()).path)
        question = self.do("open", names=[name for name, _ in files])
        return self.do("settle_drop", how=how) if how else question

    def solve(self):
        self.solver.show(cgpack.solve(self.job, rounds=3, start_from=self.plan))
        return self.plan

    def download(self, ending):
        return self.actions.file(ending, None, None)

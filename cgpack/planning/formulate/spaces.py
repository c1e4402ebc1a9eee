"""Patterns fill spaces: a basket is a bar whose pieces are layers, a layer is a sheet, and a bore is a round shelf."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from attrs import evolve, fields

from cgpack.engine.master.pool import Pool
from cgpack.engine.master.program import Program, Row, Source
from cgpack.kinds.common.grids import SLACK
from cgpack.kinds.geometry import Geometry
from cgpack.kinds.registry import kind_of
from cgpack.model.decimals import exact
from cgpack.model.job import Stock
from cgpack.model.space import Piece, Problem, Rules, Space
from cgpack.planning.formulate.constraints import Constraints, flat_rules, limits_whole_units, weight_can_bind
from cgpack.planning.formulate.formulation import Formulation, PatternType, PieceType, pieces_by_name
from cgpack.planning.formulate.heights import Heights
from cgpack.planning.formulate.house import add_house_patterns
from cgpack.planning.formulate.lots import Lot, has_inner_spaces, travel_classes
from cgpack.planning.formulate.posts import stack_pool
from cgpack.planning.formulate.single_guest import SINGLE_GUEST, SingleBore
from cgpack.planning.formulate.solvable import may_fit, might_fit, room_for
from cgpack.plugin.registry import Plugin

Lots = tuple[Lot, ...]
Stacks = tuple[tuple[Lot, int], ...]  # each a lot, and the pieces that one footprint holds

MOST_PROOFS = 30  # that a part has no place within an outline. Each can take a twentieth of a second.


class Spaces:
    """Builds the sources of a program. Pools are kept, so that a later program starts from all that is known."""

    def __init__(self, plugins: Sequence[Plugin]) -> None:
        self._plugins = plugins
        self._pools: dict[object, Pool] = {}

    def linked(self, constraints: Constraints, heights: Heights | None = None) -> Formulation:
        """One row per item, and a link row per inner space: its uses may not exceed its offers."""
        draft = _Draft(constraints, self._plugins, self._pools, heights or {})
        for period, stock, lots in draft.units():
            if has_inner_spaces(constraints.job):
                draft.add_whole_unit(stock, lots, period, (), spare=True)
            draft.add_linked_unit(stock, lots, period)
        return draft.formulation()

    def whole(self, constraints: Constraints, plugins: Sequence[Plugin]) -> Formulation:
        """One row per item, and columns that are whole units with concrete layers and nests."""
        draft = _Draft(constraints, self._plugins, self._pools, {})
        for period, stock, lots in draft.units():
            # A stroke has no limit on weight, so only a limit on lanes or articles ties its bores to it.
            is_linked = stock.coil and not limits_whole_units(constraints.job)
            draft.add_whole_unit(stock, lots, period, () if is_linked else plugins, spare=is_linked)
            if is_linked:
                draft.add_linked_unit(stock, lots, period)
        return draft.formulation()


class _Draft:
    def __init__(
        self, constraints: Constraints, plugins: Sequence[Plugin], pools: dict[object, Pool], heights: Heights
    ) -> None:
        self._constraints, self._job = constraints, constraints.job
        self._plugins, self._pools, self._heights = plugins, pools, heights
        self._flat_rules = flat_rules(kind_of(self._job), self._job.rules)
        self._pattern_types: dict[Source, PatternType] = {}
        self._bores: dict[tuple[Stacks, int], dict[float, int]] = {}
        self._pieces: dict[tuple[Lot, int], Piece] = {}
        self._all_parts = sum(row.useful for row in constraints.rows[: len(constraints.lots)])

    def formulation(self) -> Formulation:
        constraints = self._constraints
        program = Program(constraints.rows, list(self._pattern_types), constraints.tallies)
        return Formulation(
            self._job, constraints.goal, program, constraints.lots, self._pattern_types, constraints.step
        )

    def units(self) -> list[tuple[int, Stock, Lots]]:
        units = []
        proofs = len(self._constraints.lots) * sum(bool(stock.outline) for stock in self._job.stock)
        fits = may_fit if proofs <= MOST_PROOFS else might_fit
        for stock in self._job.stock:
            lots = self._constraints.lots if stock.available != 0 else ()
            fitting = [lot for lot in lots if fits(self._job, lot.item, stock)]
            fitting = [lot for lot in fitting if self._stacks((lot,), stock)]
            units += [(stock, own) for own in travel_classes(self._job, stock, fitting)]
        return [(period, stock, lots) for period in range(self._constraints.periods) for stock, lots in units]

    def add_whole_unit(self, stock: Stock, lots: Lots, period: int, plugins: Sequence[Plugin], spare: bool) -> None:
        piece_types = _piece_types(self._stacks(lots, stock), {})
        pool = self._pool(_space(stock), piece_types, self._job.rules, plugins)
        self._add(pool, PatternType(piece_types, stock, period, whole=True)).spare = spare

    def add_linked_unit(self, stock: Stock, lots: Lots, period: int) -> None:
        stacks = self._stacks(lots, stock)
        if kind_of(self._job).in_layers(stock):
            return self._add_stack(stock, stacks, period)
        piece_types = _piece_types(stacks, self._add_bores(stacks, period))
        pool = self._pool(_space(stock), piece_types, self._flat_rules, self._plugins)
        self._add(pool, PatternType(piece_types, stock, period, whole=not has_inner_spaces(self._job)))

    def _stacks(self, lots: Lots, stock: Stock) -> Stacks:
        """Those that go under its lid, the tallest of each lot first. A strip is as long as its master coil."""
        if stock.run:
            return tuple((lot, int(min(stock.run, lot.quantity))) for lot in lots)
        stacks = ((lot, holds) for lot in lots for holds in self._constraints.stack_sizes(lot))
        lid = stock.height + SLACK if kind_of(self._job).in_layers(stock) else math.inf
        return tuple(stack for stack in stacks if self._height(*stack) <= lid)

    def _height(self, lot: Lot, holds: int) -> float:
        height = lot.item.height_of(holds)
        return self._heights.get(height, height)

    def _layers(self, stacks: Stacks) -> list[tuple[float, Stacks]]:
        """Each kind of layer, the tallest first, with what may stand in it."""
        equal, weighs = self._job.rules.layer_heights == "equal", weight_can_bind(self._job)
        kinds = {stack: (self._height(*stack), stack[0].item.height if equal else 0) for stack in stacks}
        layers = []
        for height, nominal in sorted(set(kinds.values()), reverse=True):
            members = [stack for stack, own in kinds.items() if own[0] <= height and own[1] == nominal]
            # Where only height keeps a stack short, the tallest that fits can stand for the others.
            tallest = dict(reversed(members))
            members = [(lot, n) for lot, n in members if weighs or not lot.item.stack_step or n == tallest[lot]]
            layers.append((height, tuple(members)))
        return layers

    def _add_stack(self, stock: Stock, stacks: Stacks, period: int) -> None:
        floor = evolve(_space(stock), height=0, max_layers=math.inf)
        heights, layers, most = [], [], []
        for height, members in self._layers(stacks):
            piece_types = _piece_types(members, self._add_bores(members, period))
            link = self._constraints.add(Row(0, size=kind_of(self._job).size(floor) * height))
            pool = self._pool(floor, piece_types, self._flat_rules, self._plugins)
            self._add(pool, PatternType(piece_types, period=period), link)
            heights.append(height)
            layers.append(PieceType(None, offers=link))
            # A layer of this height needs a part of this height; any other layer is a lower one.
            parts = sum(lot.quantity for lot in {lot for lot, holds in members if self._height(lot, holds) == height})
            most.append(int(min(parts, exact(stock.height) // exact(height))))
        pool = stack_pool(self._job.rules, stock, heights, np.array(most), self._plugins)
        pool = self._pools.setdefault((pool.geometry.problem, *most), pool)
        self._add(pool, PatternType(tuple(layers), stock, period))

    def _add_bores(self, stacks: Stacks, period: int) -> dict[float, int]:
        """The link row for each size of bore that can hold something, from the smallest up."""
        rules = self._job.rules
        if rules == self._flat_rules or (stacks, period) in self._bores:
            return self._bores.get((stacks, period), {})
        links = self._bores[stacks, period] = {}
        bore_rules = evolve(self._flat_rules, margin=rules.clearance)
        for bore in sorted({lot.item.inner_diameter for lot, _ in stacks}):
            room = bore - 2 * rules.clearance + 1e-9
            if piece_types := _piece_types(tuple(stack for stack in stacks if stack[0].item.diameter <= room), links):
                single = (
                    rules.nesting == "single" or 2 * min(_lot(c).item.diameter for c in piece_types) + rules.gap > room
                )
                pool = self._pool(
                    Space(diameter=bore), piece_types, bore_rules, [SINGLE_GUEST] if single else self._plugins
                )
                links[bore] = self._constraints.add(Row(0))
                self._add(pool, PatternType(piece_types, period=period), links[bore]).optional = True
        return links

    def _pool(self, space: Space, piece_types: tuple[PieceType, ...], rules: Rules, plugins: Sequence[Plugin]) -> Pool:
        most = [
            min(self._constraints.most_footprints(_lot(c)), room_for(self._job, _lot(c).item, space))
            for c in piece_types
        ]
        key = space, rules, tuple((c.lot, c.holds) for c in piece_types), tuple(most), tuple(plugins)
        if key not in self._pools:
            problem = Problem(self._job.kind, space, tuple(self._piece(_lot(c), c.holds) for c in piece_types), rules)
            single = SINGLE_GUEST in plugins
            geometry = SingleBore(problem) if single else Geometry(problem)
            self._pools[key] = Pool(geometry, np.minimum(most, 1) if single else np.array(most), plugins)
            self._pools[key].groups = self._saggar_groups(piece_types)
            if most_parts := rules.lanes if space.coil else rules.most_strips:
                self._pools[key].groups.append((list(range(len(piece_types))), most_parts))
            if self._job.house_patterns and not single:
                add_house_patterns(self._pools[key], self._job, pieces_by_name(piece_types))
        return self._pools[key]

    def _saggar_groups(self, piece_types: tuple[PieceType, ...]) -> list[tuple[list[int], int]]:
        """Pieces that draw on the same saggars, with how many those allow in one unit."""
        sharing = defaultdict(list)
        for piece, each in enumerate(piece_types):
            if saggars := self._job.saggars.get(_lot(each).item.name):
                sharing[saggars].append(piece)
        return [
            (pieces, self._constraints.most_stacks(saggars, [_lot(piece_types[piece]) for piece in pieces]))
            for saggars, pieces in sharing.items()
            if len(pieces) > 1
        ]

    def _piece(self, lot: Lot, holds: int) -> Piece:
        if (lot, holds) not in self._pieces:
            stack = lot.item.as_stack(holds)
            self._pieces[lot, holds] = Piece(**{field.name: getattr(stack, field.name) for field in fields(Piece)})
        return self._pieces[lot, holds]

    def _add(self, pool: Pool, pattern_type: PatternType, link: int | None = None) -> Source:
        constraints = self._constraints
        supplies = []
        for piece_type in pattern_type.piece_types:
            entries = (
                constraints.piece_entries(piece_type.lot, piece_type.holds, pattern_type.period)
                if piece_type.lot
                else {}
            )
            supplies.append(entries if piece_type.offers is None else entries | {piece_type.offers: 1})
        if pattern_type.stock:
            uses = constraints.unit_entries(pattern_type.stock, pattern_type.period)
            limit = min((-constraints.rows[row].floor for row in uses if uses[row] < 0), default=math.inf)
            source = Source(
                pool, constraints.costs[pattern_type.stock.name], uses, supplies, int(min(limit, self._all_parts))
            )
        else:
            assert link is not None
            source = Source(pool, 0, {link: -1}, supplies, self._all_parts, link)
        self._pattern_types[source] = pattern_type
        return source


def _piece_types(stacks: Stacks, bores: dict[float, int]) -> tuple[PieceType, ...]:
    return tuple(PieceType(lot, holds, bores.get(lot.item.inner_diameter)) for lot, holds in stacks)


def _space(stock: Stock) -> Space:
    return Space(**{field.name: getattr(stock, field.name) for field in fields(Space)})


def _lot(piece_type: PieceType) -> Lot:
    assert piece_type.lot is not None
    return piece_type.lot

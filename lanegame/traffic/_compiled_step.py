"""The step of `_plain_step`, compiled by numba. The two agree to the last bit.

Each step paints the vehicles onto a lattice of bytes, works out all options in passes that the compiler
turns into vector instructions, plays the games one by one, and reads the plans back. Indices are unsigned,
which spares numba's test for negative ones, and padding at both ends spares the modulo.

It is one file because numba's cache notices changes only in the file of the function that it compiled.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy import uint8 as u8
from numpy import uint32 as u32
from numpy import uint64 as u64
from numpy.typing import NDArray

from lanegame.games._payments import RULES, SECONDS_PER_HOUR, TIE
from lanegame.games._time_difference import KMH_PER_MS

from . import _road as rows
from ._draws import ARRIVAL, COIN, DRAW_RANGE, ENTRY_LANE, SLOW_DOWN
from ._road import LOWEST_V_E, MEAN_SPEED_STEPS, Road
from ._units import KMH_PER_CELL, TOP_SPEED

Bytes = NDArray[np.uint8]
Int = Any  # a machine integer, of whichever width numba infers
F = TypeVar("F", bound=Callable[..., Any])

PAD = 2 * TOP_SPEED
SPEED, SLOWS, PRESENT, CHANGES = 0x0F, 0x10, 0x20, 0x80  # the bits of a lattice byte
SPLIT, SECOND_PRICE = RULES.index("split"), RULES.index("second_price")
HALF = DRAW_RANGE // 2


class Rules(NamedTuple):
    cells: int
    lanes: int
    ring: bool
    seed: int
    v_max: int
    halves: bool  # the paper's braking rule
    alongside_blocks: bool
    slowdown: int  # thresholds for draws
    arrival: int
    t_a: float
    acceleration: float
    braking: float
    payment: int
    split: float
    log_games: bool


class Drivers(NamedTuple):
    share: NDArray[np.float64]
    declares: NDArray[np.float64]
    trades: NDArray[np.bool_]
    trader_vot: NDArray[np.float64]
    trader_share: NDArray[np.float64]


class Lattice(NamedTuple):
    """Scratch space. The first five are by site: one padded lane, then the other."""

    wish: Bytes  # PRESENT, SLOWS and the wished speed
    ahead: Bytes  # the fastest safe speed
    behind: Bytes  # the distance to the nearest vehicle here or behind
    plan: Bytes  # CHANGES and the speed of the move
    slot: NDArray[np.uint32]
    asks: Bytes  # by cell
    askers: NDArray[np.uint32]
    site: NDArray[np.uint32]  # by vehicle
    byte: Bytes  # by vehicle: its wish on the way out, its plan on the way back
    t_d: NDArray[np.float64]  # by (v1, v2)


def compiled(function: F) -> F:
    return cast(F, numba.njit(function, error_model="numpy", forceinline=True))


def cached(function: F) -> F:
    try:
        return cast(F, numba.njit(function, error_model="numpy", nogil=True, cache=True))
    except RuntimeError:  # neither the install folder nor the user's cache folder can be written
        return cast(F, numba.njit(function, error_model="numpy", nogil=True))


@cached
def run(road: Road, lattice: Lattice, rules: Rules, drivers: Drivers, steps: int) -> None:
    for _ in range(steps):
        paint(road, lattice, rules)
        measure_gaps(lattice, rules)
        plan_moves(lattice, rules)
        play_games(road, lattice, rules, drivers, list_askers(lattice))
        move(road, lattice, rules)
        if not rules.ring:
            leave(road, rules)
            enter(road, rules, drivers)
        road.status.step += 1


@compiled
def scramble(x: Int) -> Int:
    x = x + u64(0x9E3779B97F4A7C15)
    x = (x ^ x >> u64(30)) * u64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> u64(27)) * u64(0x94D049BB133111EB)
    return x ^ x >> u64(31)


@compiled
def stream(seed: int, step: int, purpose: int) -> Int:
    return scramble(scramble(u64(seed)) ^ u64(step * 8 + purpose))


@compiled
def draw(key: Int, vehicle: Int) -> Int:
    x = u32(u32(vehicle) * u32(0x9E3779B9) + u32(key))
    x = u32(u32(x ^ x >> u32(16)) * u32(0x85EBCA6B))
    x = u32(u32(x ^ x >> u32(13) ^ u32(key >> u64(32))) * u32(0xC2B2AE35))
    return u32(x ^ x >> u32(16))


@compiled
def safe_speed(distance: Int, halves: bool) -> Int:
    return u8(distance >> u8(1)) if halves else u8(distance - u8(1))


@compiled
def paint(road: Road, lattice: Lattice, rules: Rules) -> None:
    """Write each vehicle's wish, and whether it slows down at random, at its site."""
    count, width, v_max = u64(road.status.vehicles), u32(lattice.asks.size), u8(rules.v_max)
    key = stream(rules.seed, road.status.step, SLOW_DOWN)
    ever_slows, last_slowing_draw = rules.slowdown > 0, u32(rules.slowdown - 1)
    for i in range(count):
        slows = ever_slows & (draw(key, road.id[i]) <= last_slowing_draw)
        wish = min(u8(road.speed[i] + u8(1)), u8(0) if road.held[i] else v_max)
        lattice.byte[i] = wish | u8(PRESENT + SLOWS if slows else PRESENT)
    for i in range(count):
        lattice.site[i] = road.lane[i] * width + road.cell[i] + u32(PAD)
    lattice.wish[:] = 0
    for i in range(count):
        site = lattice.site[i]
        lattice.wish[site], lattice.slot[site] = lattice.byte[i], i
    if rules.ring:
        # Copying outwards one cell at a time also serves a ring that is shorter than the padding.
        for first in PAD, PAD + np.int64(width):
            for k in range(PAD):
                after, before = first + rules.cells + k, first - 1 - k
                lattice.wish[u64(after)] = lattice.wish[u64(after - rules.cells)]
                lattice.wish[u64(before)] = lattice.wish[u64(before + rules.cells)]
                lattice.slot[u64(before)] = lattice.slot[u64(before + rules.cells)]


@compiled
def measure_gaps(lattice: Lattice, rules: Rules) -> None:
    wish, farthest = lattice.wish, u8(min(rules.cells, PAD) if rules.ring else PAD)
    for site in range(u64(PAD), u64(wish.size - PAD)):
        ahead = u8(PAD)
        for k in range(PAD - 1, 0, -1):
            ahead = u8(k) if wish[site + u64(k)] else ahead
        lattice.ahead[site] = safe_speed(min(ahead, farthest), rules.halves)
    for site in range(u64(PAD), u64(wish.size - PAD)):
        behind = u8(PAD)
        for k in range(PAD - 1, -1, -1):
            behind = u8(k) if wish[site - u64(k)] else behind
        lattice.behind[site] = behind


@compiled
def plan_moves(lattice: Lattice, rules: Rules) -> None:
    """Plan to stay, and mark in `asks` the lane (1 or 2) of a vehicle that could go one faster next door."""
    width = u64(lattice.asks.size)
    blocker = u8(PRESENT if rules.alongside_blocks else 0)
    lattice.asks[:] = 0
    for lane in range(u64(rules.lanes)):
        own, other = lane * width, (u64(1) - lane) * width
        mark = u8(lane + u64(1) if rules.lanes == 2 else 0)
        for cell in range(u64(PAD), u64(PAD + rules.cells)):
            byte = lattice.wish[own + cell]
            wish, slows = u8(byte & u8(SPEED)), u8(1 if byte & u8(SLOWS) else 0)
            here, there = min(wish, lattice.ahead[own + cell]), min(wish, lattice.ahead[other + cell])
            asks = (there > here) & (here >= slows) & (u8(lattice.wish[other + cell] & blocker) == 0)
            lattice.plan[own + cell] = max(here, slows) - slows
            lattice.asks[cell] |= mark if asks else u8(0)


@compiled
def list_askers(lattice: Lattice) -> Int:
    count = u64(0)
    for cell in range(u64(lattice.asks.size)):
        lattice.askers[count] = cell
        count += u64(lattice.asks[cell] != 0)
    return count


@compiled
def lead_while_settling(speed: int, v_e: float, rules: Rules) -> float:
    excess = (speed * KMH_PER_CELL - v_e) / KMH_PER_MS
    return excess * excess / (2 * rules.braking if excess > 0 else -2 * rules.acceleration)


@compiled
def tabulate_time_differences(t_d: NDArray[np.float64], v_e: float, rules: Rules) -> None:
    for v1 in range(1, rules.v_max + 1):
        for v2 in range(v1):
            s_a = (v1 - v2) * KMH_PER_CELL / KMH_PER_MS * rules.t_a / 2
            s_b = lead_while_settling(v1, v_e, rules) - lead_while_settling(v2, v_e, rules)
            t_d[v1, v2] = (s_a + s_b) / (v_e / KMH_PER_MS)


@compiled
def tied(gain: float, other: float) -> bool:
    return abs(gain - other) <= TIE * (gain + other)


@compiled
def expected_gain(seconds: float, against: float, drivers: Drivers) -> float:
    hours, winning_vot = seconds / SECONDS_PER_HOUR, 0.0
    for k in range(u64(drivers.trader_vot.size)):
        vot = drivers.trader_vot[k]
        if tied(vot * hours, against):
            winning_vot += vot * drivers.trader_share[k] / 2
        elif vot * hours > against:
            winning_vot += vot * drivers.trader_share[k]
    return winning_vot * hours


@compiled
def play_games(road: Road, lattice: Lattice, rules: Rules, drivers: Drivers, askers: Int) -> None:
    width, plan, ledger = u64(lattice.asks.size), lattice.plan, road.ledger
    v_e = max(road.status.mean_speed_kmh, LOWEST_V_E)
    tabulate_time_differences(lattice.t_d, v_e, rules)
    coins = stream(rules.seed, road.status.step, COIN)
    road.status.games = 0
    for n in range(askers):
        cell = u64(lattice.askers[askers - u64(1) - n])
        lane = u64(lattice.asks[cell] - u8(1))
        site_a, beside = lane * width + cell, (u64(1) - lane) * width + cell
        distance = lattice.behind[beside]
        site_b = beside - distance
        if cell < distance + u64(PAD) and rules.ring and distance < PAD:
            site_b += u64(rules.cells)
        v1_a = u8(lattice.ahead[site_a] + u8(0 if lattice.wish[site_a] & u8(SLOWS) else 1))
        v2_a, v1_b = plan[site_a], u8(plan[site_b] & u8(SPEED))
        v2_b = safe_speed(distance + v1_a, rules.halves)
        a_changes = True
        if v2_b < v1_b:
            a, b = lattice.slot[site_a], lattice.slot[site_b]
            class_a, class_b = road.driver[a], road.driver[b]
            t_a, t_b = lattice.t_d[v1_a, v2_a], lattice.t_d[v1_b, v2_b]
            a_changes = draw(coins, road.id[a]) < HALF
            traded = drivers.trades[class_a] & drivers.trades[class_b]
            income_a = income_b = 0.0
            if traded:
                gain_a = drivers.declares[class_a] * (t_a / SECONDS_PER_HOUR)
                gain_b = drivers.declares[class_b] * (t_b / SECONDS_PER_HOUR)
                a_changes = a_changes if tied(gain_a, gain_b) else gain_a > gain_b
                sign = 1.0 if a_changes else -1.0
                if rules.payment == SPLIT:
                    income_b = rules.split * (gain_a if a_changes else -gain_b)
                    income_a = -income_b
                elif rules.payment == SECOND_PRICE:
                    income_a, income_b = (-gain_b, 0.0) if a_changes else (0.0, -gain_a)
                else:
                    income_b = expected_gain(t_a, gain_b, drivers) - expected_gain(t_b, gain_a, drivers)
                    income_a = -income_b
                ledger[rows.INCOME, a] += income_a
                ledger[rows.INCOME, b] += income_b
                ledger[rows.TIME_SAVED, a] += sign * t_a / 2
                ledger[rows.TIME_SAVED, b] -= sign * t_b / 2
                ledger[rows.TRADES, a] += 1
                ledger[rows.TRADES, b] += 1
            ledger[rows.GAMES, a] += 1
            ledger[rows.GAMES, b] += 1
            plan[site_b] -= u8(v1_b - v2_b) * u8(a_changes)
            if rules.log_games:
                game = road.games[road.status.games]
                game["v_e"], game["t_d_a"], game["t_d_b"] = v_e, t_a, t_b
                game["a"], game["b"], game["class_a"], game["class_b"] = (
                    road.id[a],
                    road.id[b],
                    class_a,
                    class_b,
                )
                game["cell"], game["lane"], game["traded"], game["a_changes"] = (
                    road.cell[a],
                    lane,
                    traded,
                    a_changes,
                )
                game["v1_a"], game["v2_a"], game["v1_b"], game["v2_b"] = v1_a, v2_a, v1_b, v2_b
                game["income_a"], game["income_b"] = income_a, income_b
                road.status.games += 1
        plan[site_a] |= u8(CHANGES) * u8(a_changes)


@compiled
def move(road: Road, lattice: Lattice, rules: Rules) -> None:
    status = road.status
    count, cells = u64(status.vehicles), u32(rules.cells)
    lap = cells if rules.ring else u32(0)
    for i in range(count):
        site = lattice.site[i]
        plan = lattice.plan[site]
        change = u8(lattice.ahead[site] + u8(0 if lattice.byte[i] & u8(SLOWS) else 1))
        lattice.byte[i] = u8(CHANGES) | change if plan & u8(CHANGES) else plan
    for i in range(count):
        road.speed[i] = lattice.byte[i] & u8(SPEED)
        road.lane[i] ^= lattice.byte[i] >> u8(7)
        road.held[i] = max(road.held[i], u8(1)) - u8(1)
    total = u32(0)
    for i in range(count):
        cell = u32(road.cell[i] + road.speed[i])
        road.cell[i] = u32(cell - lap) if cell >= cells else cell
        total = u32(total + road.speed[i])
    for i in range(count):
        road.ledger[rows.DISTANCE, i] += road.speed[i]
        road.ledger[rows.SECONDS, i] += 1
        road.ledger[rows.LANE_CHANGES, i] += u8(lattice.byte[i] >> u8(7))
    if count:
        now = total * KMH_PER_CELL / count
        status.mean_speed_kmh += (now - status.mean_speed_kmh) / min(status.step + 1, MEAN_SPEED_STEPS)


@compiled
def leave(road: Road, rules: Rules) -> None:
    status = road.status
    for i in range(status.vehicles - 1, -1, -1):
        if road.cell[u64(i)] >= rules.cells:
            status.vehicles -= 1
            status.left += 1
            last = status.vehicles
            for row in range(rows.LEDGER_ROWS):
                road.departed[row, road.driver[i]] += road.ledger[row, i]
                road.ledger[row, i] = road.ledger[row, last]
            road.id[i], road.cell[i], road.lane[i] = road.id[last], road.cell[last], road.lane[last]
            road.speed[i], road.driver[i], road.held[i] = road.speed[last], road.driver[last], road.held[last]


@compiled
def enter(road: Road, rules: Rules, drivers: Drivers) -> None:
    status = road.status
    for lane in range(rules.lanes):
        status.queue += draw(stream(rules.seed, status.step, ARRIVAL), lane) < rules.arrival
    flipped = draw(stream(rules.seed, status.step, ENTRY_LANE), 0) < HALF
    for turn in range(rules.lanes):
        lane, nearest = rules.lanes - 1 - turn if flipped else turn, u32(PAD)
        for k in range(u64(status.vehicles if status.queue else 0)):
            nearest = min(nearest, road.cell[k] if road.lane[k] == lane else u32(PAD))
        if status.queue and nearest > 0:
            total, driver, most_owed = road.admitted.sum() + 1, 0, -np.inf
            for index in range(drivers.share.size):
                owed = drivers.share[index] * total - road.admitted[index]
                if owed > most_owed:
                    driver, most_owed = index, owed
            i = status.vehicles
            road.id[i], road.cell[i], road.lane[i], road.driver[i] = status.next_id, 0, lane, driver
            road.speed[i], road.held[i] = min(safe_speed(nearest, rules.halves), rules.v_max), 0
            road.ledger[:, i] = 0
            road.admitted[driver] += 1
            status.next_id += 1
            status.vehicles += 1
            status.entered += 1
            status.queue -= 1
    status.waited += status.queue

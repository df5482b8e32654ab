"""The step of `_plain_step`, compiled by numba. The two agree to the last bit.

Each step paints the vehicles onto a lattice of bytes, works out all options in passes that the compiler
turns into vector instructions, plays the games one by one, and reads the plans back. Indices are unsigned,
which spares numba's test for negative ones, and padding at both ends spares the modulo.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic
from numpy import uint8 as u8
from numpy import uint32 as u32
from numpy import uint64 as u64
from numpy.typing import NDArray

from lanegame.games._time_difference import KMH_PER_MS
from lanegame.games.payments import RULES, SECONDS_PER_HOUR, TIE

from . import _road as rows
from ._draws import ARRIVAL, COIN, DRAW_RANGE, ENTRY_LANE, SLOW_DOWN
from ._machine_code import keep_on_disk
from ._road import LOWEST_V_E, MEAN_SPEED_STEPS, Road
from .units import KMH_PER_CELL, TOP_SPEED

Bytes = NDArray[np.uint8]
Int = Any  # a machine integer, of whichever width numba infers
F = TypeVar("F", bound=Callable[..., Any])

PAD = 2 * TOP_SPEED
SPEED, SLOWS, PRESENT, CHANGES = map(u8, (0x0F, 0x10, 0x20, 0x80))  # the bits of a wish or a move
CELL, HERE = 0x10, u8(0xF0)  # the upper bits of `stay` and `lag` count down with distance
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
    trader_vot: NDArray[np.float64]  # highest first
    trader_share: NDArray[np.float64]
    vot_of_first: NDArray[np.float64]  # running sum of VOT × share, from 0


class Lattice(NamedTuple):
    """Scratch space. A site is a place in one padded lane or, `width` further on, in the other."""

    width: int
    wish: Bytes  # by site: PRESENT, SLOWS and the wished speed
    room: Bytes  # by site: the fastest safe speed
    stay: Bytes  # by site: HERE and the speed in its own lane
    change: Bytes  # by site: the speed in the other lane, or 0 if there is no request
    lag: Bytes  # by site: `stay` of the nearest vehicle here or behind, less CELL for each cell back
    spare: Bytes
    slot: NDArray[np.uint32]  # by site: who is there
    contested: Bytes  # by cell
    contested_words: NDArray[np.uint64]  # the same memory
    contests: NDArray[np.uint32]
    site: NDArray[np.uint32]  # by vehicle
    byte: Bytes  # by vehicle: its wish on the way out, its move on the way back
    t_d: NDArray[np.float64]  # by speeds: 16 v1 + v2
    hours: NDArray[np.float64]  # the same in hours


# Nothing here allocates, so numba's reference counting can go: it cost a tenth of the time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def compiled(function: F) -> F:
    """Only for calls from compiled code. Wrappers for calls from Python would take seconds to build."""
    unwrapped: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(function, **_OPTIONS, **unwrapped, forceinline=True))


def cached(function: F) -> F:
    dispatcher = numba.njit(function, **_OPTIONS, nogil=True)
    keep_on_disk(dispatcher)
    return cast(F, dispatcher)


def _count_trailing_zeros(_: Any, word: Any) -> Any:
    """The machine instruction, for which Python has no operator."""
    return word(word), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


trailing_zeros: Any = intrinsic(_count_trailing_zeros)


@cached
def run(road: Road, lattice: Lattice, rules: Rules, drivers: Drivers, steps: int) -> None:
    for _ in range(steps):
        paint(road, lattice, rules)
        plan_to_stay(lattice, rules)
        if rules.lanes == 2:
            ask_to_change(lattice, rules)
            find_lag_vehicles(lattice)
            play_games(road, lattice, rules, drivers, list_contests(lattice, rules))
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
def less(byte: Int, by: Int) -> Int:
    """Subtract, but not below 0."""
    return u8(max(byte, by) - by)


@compiled
def slowing(wish: Int) -> Int:
    return u8(u8(wish & SLOWS) >> u8(4))


@compiled
def paint(road: Road, lattice: Lattice, rules: Rules) -> None:
    """Write each vehicle's wish, and whether it slows down at random, at its site."""
    count, width, v_max = u64(road.status.vehicles), u32(lattice.width), u8(rules.v_max)
    key, luck = stream(rules.seed, road.status.step, SLOW_DOWN), lattice.site
    unlucky, last_unlucky_draw = PRESENT | SLOWS if rules.slowdown else PRESENT, u32(rules.slowdown - 1)
    for i in range(count):
        luck[i] = draw(key, road.id[i])
    for i in range(count):
        wish = min(u8(road.speed[i] + u8(1)), u8(0) if road.held[i] else v_max)
        lattice.byte[i] = wish | (unlucky if luck[i] <= last_unlucky_draw else PRESENT)
    for i in range(count):
        lattice.site[i] = road.lane[i] * width + road.cell[i] + u32(PAD)
    lattice.wish[:] = 0
    for i in range(count):
        site = lattice.site[i]
        lattice.wish[site], lattice.slot[site] = lattice.byte[i], i
    if rules.ring:
        # Copying outwards one cell at a time also serves a ring that is shorter than the padding.
        for first in PAD, PAD + lattice.width:
            for k in range(PAD):
                after, before = first + rules.cells + k, first - 1 - k
                lattice.wish[u64(after)] = lattice.wish[u64(after - rules.cells)]
                lattice.wish[u64(before)] = lattice.wish[u64(before + rules.cells)]


@compiled
def plan_to_stay(lattice: Lattice, rules: Rules) -> None:
    """The leader is in one of four groups of four cells: look within each group, then across them."""
    wish, near, sites = lattice.wish, lattice.spare, u64(lattice.wish.size - PAD)
    farthest = u8(min(rules.cells, PAD) if rules.ring else PAD)
    for s in range(sites + u64(PAD - 4)):
        distance = u8(PAD)
        for k in range(4, 0, -1):
            distance = u8(k) if wish[s + u64(k)] else distance
        near[s] = distance
    for s in range(sites):
        distance = farthest
        for k in range(0, PAD, 4):
            distance = min(distance, u8(near[s + u64(k)] + u8(k)))
        lattice.room[s] = safe_speed(distance, rules.halves)
    for s in range(sites):
        speed = less(min(u8(wish[s] & SPEED), lattice.room[s]), slowing(wish[s]))
        lattice.stay[s] = HERE | speed if wish[s] else 0


@compiled
def ask_to_change(lattice: Lattice, rules: Rules) -> None:
    wish, room, width = lattice.wish, lattice.room, u64(lattice.width)
    blocker = PRESENT if rules.alongside_blocks else u8(0)
    for own, other in (u64(0), width), (width, u64(0)):
        for c in range(u64(PAD), u64(PAD + rules.cells)):
            here, there = room[own + c], min(u8(wish[own + c] & SPEED), room[other + c])
            asks = (there > here) & (u8(wish[other + c] & blocker) == 0)
            lattice.change[own + c] = u8(here + u8(1) - slowing(wish[own + c])) * u8(asks)


@compiled
def find_lag_vehicles(lattice: Lattice) -> None:
    """Again in four groups of four. The nearest vehicle has the largest byte, speed and all."""
    near, sites = lattice.spare, u64(lattice.wish.size - PAD)
    for s in range(sites):
        nearest = u8(0)
        for k in range(4):
            nearest = max(nearest, less(lattice.stay[s + u64(4 - k)], u8(k * CELL)))
        near[s + u64(4)] = nearest
    for s in range(sites):
        nearest = u8(0)
        for k in range(0, PAD, 4):
            nearest = max(nearest, less(near[s + u64(PAD - k)], u8(k * CELL)))
        lattice.lag[s + u64(PAD)] = nearest


@compiled
def cells_back(lag: Int) -> Int:
    return u8(u8(~lag) >> u8(4))


@compiled
def hinders(change: Int, lag: Int, halves: bool) -> Int:
    return (change > 0) & (safe_speed(u8(cells_back(lag) + change), halves) < u8(lag & SPEED))


@compiled
def list_contests(lattice: Lattice, rules: Rules) -> Int:
    """The cells where a request would slow the lag vehicle. Vehicles side by side never both ask."""
    change, lag, width, count = lattice.change, lattice.lag, u64(lattice.width), u64(0)
    for c in range(width):
        first, second = (
            hinders(change[c], lag[width + c], rules.halves),
            hinders(change[width + c], lag[c], rules.halves),
        )
        lattice.contested[c] = first | second
    for block in range(width >> u64(6)):
        bits = u64(0)
        for k in range(8):  # the product gathers the lowest bits of eight bytes in its top byte
            word = lattice.contested_words[block * u64(8) + u64(k)]
            bits |= word * u64(0x0102040810204080) >> u64(56) << u64(8 * k)
        while bits:
            lattice.contests[count] = block * u64(64) + trailing_zeros(bits)
            bits &= bits - u64(1)
            count += u64(1)
    return count


@compiled
def lead_while_settling(speed: int, v_e: float, rules: Rules) -> float:
    excess = (speed * KMH_PER_CELL - v_e) / KMH_PER_MS
    return excess * excess / (2 * rules.braking if excess > 0 else -2 * rules.acceleration)


@compiled
def tabulate_time_differences(lattice: Lattice, rules: Rules, v_e: float) -> None:
    for v1 in range(1, rules.v_max + 1):
        for v2 in range(v1):
            s_a = (v1 - v2) * KMH_PER_CELL / KMH_PER_MS * rules.t_a / 2
            s_b = lead_while_settling(v1, v_e, rules) - lead_while_settling(v2, v_e, rules)
            seconds = lattice.t_d[16 * v1 + v2] = (s_a + s_b) / (v_e / KMH_PER_MS)
            lattice.hours[16 * v1 + v2] = seconds / SECONDS_PER_HOUR


@compiled
def tied(gain: float, other: float) -> bool:
    return abs(gain - other) <= TIE * (gain + other)


@compiled
def expected_gain(hours: float, against: float, drivers: Drivers) -> float:
    """Bisect for the traders who clearly win, whose sum is known. Then add half of those who tie."""
    vots, winners, high = drivers.trader_vot, 0, drivers.trader_vot.size
    while winners < high:
        middle = (winners + high) >> 1
        wins = (vots[middle] * hours > against) > tied(vots[middle] * hours, against)
        winners, high = (middle + 1, high) if wins else (winners, middle)
    winning_vot: float = drivers.vot_of_first[winners]
    while winners < vots.size and tied(vots[winners] * hours, against):
        winning_vot += vots[winners] * drivers.trader_share[winners] / 2
        winners += 1
    return winning_vot * hours


@compiled
def play_games(road: Road, lattice: Lattice, rules: Rules, drivers: Drivers, contests: Int) -> None:
    """Who wins is unpredictable, so outcomes are multiplied in as 0 or 1 rather than branched on."""
    stay, change, ledger, width = lattice.stay, lattice.change, road.ledger, u64(lattice.width)
    v_e, coins = max(road.status.mean_speed_kmh, LOWEST_V_E), stream(rules.seed, road.status.step, COIN)
    tabulate_time_differences(lattice, rules, v_e)
    road.status.games = 0
    for n in range(contests):
        cell = u64(lattice.contests[contests - u64(1) - n])
        lane = u64(change[cell] == 0)
        site_a, beside = cell + lane * width, cell + width - lane * width
        distance = cells_back(lattice.lag[beside])
        site_b = beside - distance + u64(rules.cells if cell - distance < u64(PAD) else 0)
        v1_a, v2_a = change[site_a], u8(stay[site_a] & SPEED)
        v1_b, v2_b = u8(stay[site_b] & SPEED), safe_speed(u8(distance + v1_a), rules.halves)
        if v2_b >= v1_b:  # B has given way to another vehicle already
            continue
        a, b = lattice.slot[site_a], lattice.slot[site_b]
        class_a, class_b = road.driver[a], road.driver[b]
        speeds_a, speeds_b = u8(v1_a << u8(4) | v2_a), u8(v1_b << u8(4) | v2_b)
        hours_a, hours_b = lattice.hours[speeds_a], lattice.hours[speeds_b]
        gain_a, gain_b = drivers.declares[class_a] * hours_a, drivers.declares[class_b] * hours_b
        traded = drivers.trades[class_a] & drivers.trades[class_b]
        by_money, heads = traded > tied(gain_a, gain_b), draw(coins, road.id[a]) < HALF
        a_changes = (by_money & (gain_a > gain_b)) | (heads > by_money)
        stay[site_b] -= (v1_b - v2_b) * u8(a_changes)
        change[site_a] *= u8(a_changes)

        a_buys, b_buys = np.float64(traded & a_changes), np.float64(traded > a_changes)
        if rules.payment == SPLIT:
            income_b = rules.split * (a_buys * gain_a - b_buys * gain_b)
            income_a = -income_b
        elif rules.payment == SECOND_PRICE:
            income_a, income_b = -a_buys * gain_b, -b_buys * gain_a
        else:
            income_b = traded * (
                expected_gain(hours_a, gain_b, drivers) - expected_gain(hours_b, gain_a, drivers)
            )
            income_a = -income_b
        t_d_a, t_d_b = lattice.t_d[speeds_a], lattice.t_d[speeds_b]
        book(ledger, a, income_a, (a_buys - b_buys) * t_d_a / 2, traded)
        book(ledger, b, income_b, (b_buys - a_buys) * t_d_b / 2, traded)
        if rules.log_games:
            game = road.games[road.status.games]
            game["a"], game["class_a"], game["v1_a"], game["v2_a"] = road.id[a], class_a, v1_a, v2_a
            game["b"], game["class_b"], game["v1_b"], game["v2_b"] = road.id[b], class_b, v1_b, v2_b
            game["t_d_a"], game["t_d_b"], game["income_a"], game["income_b"] = (
                t_d_a,
                t_d_b,
                income_a,
                income_b,
            )
            game["cell"], game["lane"], game["v_e"] = road.cell[a], lane, v_e
            game["traded"], game["a_changes"] = traded, a_changes
            road.status.games += 1


@compiled
def book(ledger: NDArray[np.float64], i: Int, income: float, time_saved: float, traded: Int) -> None:
    ledger[rows.INCOME, i] += income
    ledger[rows.TIME_SAVED, i] += time_saved
    ledger[rows.GAMES, i] += 1
    ledger[rows.TRADES, i] += traded


@compiled
def move(road: Road, lattice: Lattice, rules: Rules) -> None:
    status, moves = road.status, lattice.spare
    count, cells, total = u64(status.vehicles), u32(rules.cells), u32(0)
    lap = cells if rules.ring else u32(0)
    for s in range(u64(moves.size)):
        stay, change = u8(lattice.stay[s] & SPEED), lattice.change[s]
        moves[s] = u8(CHANGES | change) if change else stay
    for i in range(count):
        lattice.byte[i] = moves[lattice.site[i]]
    for i in range(count):
        road.speed[i] = lattice.byte[i] & SPEED
        road.lane[i] ^= lattice.byte[i] >> u8(7)
        road.held[i] = less(road.held[i], u8(1))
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

"""One second of traffic in plain Python. Read this to learn the model; `_compiled_step` is its fast double.

Speeds are in cells a step, and a distance is a difference of cell numbers, so bumper to bumper is 1.
Every decision is made from the positions at the start of the step.
"""

from lanegame.games import LaneChangeGame, Vehicle

from . import _road as rows
from ._draws import ARRIVAL, COIN, ENTRY_LANE, SLOW_DOWN, draw, stream, threshold
from ._road import LOWEST_V_E, MEAN_SPEED_STEPS, Road, cells_of
from ._scenario import Scenario
from .parameters import traders_of
from .units import KMH_PER_CELL, STEPS_PER_HOUR


class PlainStep:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.cells = cells_of(scenario)
        self.ring = scenario.inflow is None
        self.v_max = round(scenario.v_max_kmh / KMH_PER_CELL)
        self.sight = 2 * self.v_max  # a vehicle farther away than this hinders nobody
        self.traders = traders_of(scenario)

    def run(self, road: Road, steps: int) -> None:
        self.road = road
        for _ in range(steps):
            self.look_around()
            stay, change = self.options()
            self.play_games(stay, change)
            self.move(stay, change)
            if not self.ring:
                self.leave()
                self.enter()
            road.status.step += 1

    def options(self) -> tuple[dict[int, int], dict[int, int]]:
        """Every vehicle's speed if it stays, and the speed after a lane change of those who ask for one."""
        road, scenario = self.road, self.scenario
        stay, change = {}, {}
        for (lane, cell), i in self.at.items():
            wish = 0 if road.held[i] else min(int(road.speed[i]) + 1, self.v_max)
            here = min(wish, self.room_ahead(lane, cell))
            there = min(wish, here + 1, self.room_ahead(1 - lane, cell))
            if self.happens(scenario.slowdown, SLOW_DOWN, road.id[i]):
                here, there = max(here - 1, 0), max(there - 1, 0)
            blocked = scenario.lanes == 1 or (scenario.alongside_blocks and (1 - lane, cell) in self.at)
            stay[i] = here
            if there > here and not blocked:
                change[i] = there
        return stay, change

    def play_games(self, stay: dict[int, int], change: dict[int, int]) -> None:
        """Downstream first, each asker A plays the vehicle B that would have to slow down for it."""
        road = self.road
        road.status.games = 0
        for a in sorted(change, key=lambda i: road.cell[i], reverse=True):
            distance, b = self.nearest(1 - int(road.lane[a]), int(road.cell[a]), range(0, -self.sight, -1))
            yielded = self.safe_speed(distance + change[a])
            if b is None or yielded >= stay[b]:
                continue
            if self.a_wins(a, b, speeds=(change[a], stay[a], stay[b], yielded)):
                stay[b] = yielded
            else:
                del change[a]

    def move(self, stay: dict[int, int], change: dict[int, int]) -> None:
        road, status = self.road, self.road.status
        for i in stay:
            speed = road.speed[i] = change.get(i, stay[i])
            road.cell[i] = self.wrapped(int(road.cell[i]) + speed)
            road.held[i] = max(int(road.held[i]) - 1, 0)
            road.ledger[rows.DISTANCE, i] += speed
            road.ledger[rows.SECONDS, i] += 1
            if i in change:
                road.lane[i] = 1 - road.lane[i]
                road.ledger[rows.LANE_CHANGES, i] += 1
        if stay:
            now = sum((stay | change).values()) * KMH_PER_CELL / len(stay)
            status.mean_speed_kmh += (now - status.mean_speed_kmh) / min(status.step + 1, MEAN_SPEED_STEPS)

    def a_wins(self, a: int, b: int, speeds: tuple[int, int, int, int]) -> bool:
        """Play one game, and write it into the ledger and the log."""
        road, scenario = self.road, self.scenario
        game = road_game(scenario, road.driver[a], road.driver[b], speeds, road.status.mean_speed_kmh)
        trade = scenario.classes[road.driver[a]].trades and scenario.classes[road.driver[b]].trades
        heads = self.happens(0.5, COIN, road.id[a])
        outcome = game.play(
            trade=trade, heads=heads, rule=scenario.rule, split=scenario.split, traders=self.traders
        )
        road.ledger[rows.INCOME, [a, b]] += outcome.incomes
        road.ledger[rows.TIME_SAVED, [a, b]] += outcome.time_saved
        road.ledger[rows.GAMES, [a, b]] += 1
        road.ledger[rows.TRADES, [a, b]] += trade
        players = road.id[a], road.id[b], road.cell[a], road.driver[a], road.driver[b], road.lane[a]
        entry = game.a.v_e, *game.stakes, *outcome.incomes, *players, *speeds, trade, outcome.a_changes
        road.games[road.status.games] = entry
        road.status.games += 1
        return outcome.a_changes

    def leave(self) -> None:
        """Vehicles past the end of an open road hand their ledgers to their class, and free their slots."""
        road, status = self.road, self.road.status
        for i in reversed(range(status.vehicles)):
            if road.cell[i] >= self.cells:
                road.departed[:, road.driver[i]] += road.ledger[:, i]
                status.vehicles -= 1
                status.left += 1
                for column in (
                    road.id,
                    road.cell,
                    road.lane,
                    road.speed,
                    road.driver,
                    road.held,
                    road.ledger.T,
                ):
                    column[i] = column[status.vehicles]

    def enter(self) -> None:
        """Arrivals join one queue, whose head takes the first cell of any lane where that is free."""
        road, status, scenario = self.road, self.road.status, self.scenario
        lanes = range(scenario.lanes)
        status.queue += sum(self.happens((scenario.inflow or 0) / STEPS_PER_HOUR, ARRIVAL, n) for n in lanes)
        self.look_around()
        for lane in reversed(lanes) if self.happens(0.5, ENTRY_LANE, 0) else lanes:
            if status.queue and (lane, 0) not in self.at:
                total = road.admitted.sum() + 1
                owed = [
                    driver.share * total - n
                    for driver, n in zip(scenario.classes, road.admitted, strict=True)
                ]
                i, driver = status.vehicles, owed.index(max(owed))
                road.id[i], road.cell[i], road.lane[i], road.driver[i] = status.next_id, 0, lane, driver
                road.speed[i], road.held[i], road.ledger[:, i] = self.room_ahead(lane, 0), 0, 0
                road.admitted[driver] += 1
                status.next_id += 1
                status.vehicles += 1
                status.entered += 1
                status.queue -= 1
        status.waited += status.queue

    def look_around(self) -> None:
        road = self.road
        self.at = {(int(road.lane[i]), int(road.cell[i])): i for i in range(road.status.vehicles)}

    def nearest(self, lane: int, cell: int, offsets: range) -> tuple[int, int | None]:
        for offset in offsets:
            if (site := (lane, self.wrapped(cell + offset))) in self.at:
                return abs(offset), self.at[site]
        return self.sight, None

    def room_ahead(self, lane: int, cell: int) -> int:
        """The fastest safe speed from here. In an empty lane of a ring, a vehicle would follow itself."""
        distance, _ = self.nearest(lane, cell, range(1, self.sight))
        return min(self.safe_speed(min(distance, self.cells) if self.ring else distance), self.v_max)

    def safe_speed(self, distance: int) -> int:
        return distance // 2 if self.scenario.braking_rule == "paper" else distance - 1

    def wrapped(self, cell: int) -> int:
        return cell % self.cells if self.ring else cell

    def happens(self, probability: float, purpose: int, vehicle: int) -> bool:
        key = stream(self.scenario.seed, int(self.road.status.step), purpose)
        return draw(key, int(vehicle)) < threshold(probability)


def road_game(
    scenario: Scenario, class_a: int, class_b: int, speeds: tuple[int, int, int, int], mean_speed_kmh: float
) -> LaneChangeGame:
    """The game between two classes' drivers, whose `speeds` are A's v1 and v2, then B's."""

    def player(index: int, v1: int, v2: int) -> Vehicle:
        return Vehicle(
            vot=scenario.classes[index].vot,
            v1=v1 * KMH_PER_CELL,
            v2=v2 * KMH_PER_CELL,
            v_e=max(float(mean_speed_kmh), LOWEST_V_E),
            acceleration=scenario.acceleration,
            braking=scenario.braking,
            declared_vot=scenario.classes[index].declared_vot,
        )

    return LaneChangeGame(player(class_a, *speeds[:2]), player(class_b, *speeds[2:]), t_a=scenario.t_a)

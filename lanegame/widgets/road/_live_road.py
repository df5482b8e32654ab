"""The animated road. The browser asks for steps as it needs them, so nothing runs while nobody looks."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import traitlets

from lanegame import files
from lanegame._checks import number, one_of, whole
from lanegame.plots.theme import SPEED_SCALE
from lanegame.traffic import Scenario, frames
from lanegame.traffic.limits import MAX_ROAD_KM, MAX_VEHICLE
from lanegame.traffic.live import LiveRun
from lanegame.traffic.parameters import checked_scenario, fixed_differences, traders_of
from lanegame.traffic.units import CELL_KM
from lanegame.widgets.bundle import bundle
from lanegame.widgets.component import Component

from ._figures import figures, groups_of
from ._follow import Followed

if TYPE_CHECKING:
    import pandas as pd

_MOST_STEPS_A_REQUEST = 20


class LiveRoad(Component):
    """A running road over its space-time diagram, with a `twin` beside it in which nobody trades.

    Set `scenario`, or call `update`, to change it as it runs. `pace` is simulated seconds per second.
    A `compact` road leaves out the twin switch and the card for following a car.
    """

    _esm = bundle(__file__, "road.js")
    playing = traitlets.Bool().tag(sync=True)
    pace = traitlets.Float(4, min=1, max=60).tag(sync=True)
    twin = traitlets.Bool().tag(sync=True)
    compact = traitlets.Bool().tag(sync=True)
    opens_games = traitlets.Bool().tag(sync=True)
    scenes = traitlets.Int().tag(sync=True)  # how many were sent, so that the page can tell if it missed one
    note = traitlets.Dict().tag(sync=True)  # a title and facts, shown while no car is followed

    _followed: Followed | None

    def __init__(
        self,
        scenario: Scenario | None = None,
        *,
        twin: bool = False,
        playing: bool = True,
        pace: float = 4,
        compact: bool = False,
    ) -> None:
        scenario = _drawable(scenario or Scenario(length_km=4.5))
        super().__init__(twin=twin, playing=playing, pace=number("pace", pace, 1, 60), compact=compact)
        self._start(scenario, self.twin)
        self.observe(self._match_twin, "twin")

    @property
    def scenario(self) -> Scenario:
        return self._runs[0].scenario

    @scenario.setter
    def scenario(self, scenario: Scenario) -> None:
        before = self.scenario
        if _drawable(scenario) == before:
            return
        if fixed_differences(before, scenario) or (scenario.seed, scenario.warmup) != (
            before.seed,
            before.warmup,
        ):
            self._start(scenario, self.twin)
        else:
            for run, version in zip(self._runs, (scenario, scenario.without_trading()), strict=False):
                run.become(version)
            self._groups = groups_of(scenario)
        self._send_scene()

    def update(self, **changes: Any) -> None:
        """Change scenario parameters. A new seed, length, warm-up or kind of road starts it afresh."""
        self.scenario = self.scenario.replace(**changes)

    def reset(self, scenario: Scenario | None = None, *, twin: bool | None = None) -> None:
        """Back to time 0, with the present settings or with these."""
        self._start(_drawable(scenario or self.scenario), self.twin if twin is None else twin)
        self.twin = len(self._runs) > 1
        self._send_scene()

    def follow(self, vehicle: int | None) -> None:
        """Keep a vehicle in view, with its wallet and games. None lets it go."""
        self.error = ""
        self._followed = (
            None if vehicle is None else Followed(self._runs[0], whole("vehicle", vehicle, 0, MAX_VEHICLE))
        )
        self._report("news", [], [])

    def on_game(self, callback: Callable[..., None]) -> None:
        """Call `callback(game, **play_options)` when a followed car's game is clicked."""
        self._open_game, self.opens_games = callback, True

    def python(self) -> str:
        """Code that repeats this run, with every change made on the way, up to the present second."""
        names = ("road", "twin")
        return "\n\n".join(["import lanegame as lg", *map(LiveRun.source, self._runs, names)])

    def _start(self, scenario: Scenario, twin: bool) -> None:
        self._runs = [LiveRun(scenario), *([LiveRun(scenario.without_trading())] if twin else [])]
        self._groups = groups_of(scenario)
        self._followed = None
        self._sent_past = False
        self.error = ""

    def _match_twin(self, _: object) -> None:
        """A twin must have shared the road's whole life, so a new one starts both again."""
        if len(self._runs) == 1 + self.twin:
            return
        if self.twin:
            self._start(self.scenario, twin=True)
        del self._runs[1 + self.twin :]
        self._sent_past = False
        self._send_scene()

    def _send_scene(self) -> None:
        scenario = self.scenario
        trading = bool(traders_of(scenario))
        scene = frames.layout(scenario) | {
            "number": self.scenes + 1,
            "colours": SPEED_SCALE,
            "groups": self._groups.legend,
            "titles": ["With trading" if trading else "This road", "Twin: nobody trades"]
            if self.twin
            else ["The road"],
        }
        past = [] if self._sent_past else [frames.speed_bytes(run.field) for run in self._runs]
        self._sent_past = True
        now = [
            part
            for run in self._runs
            for part in (frames.vehicle_bytes(run.now(), self._groups.of_class), b"", b"")
        ]
        self._report("scene", now, past, scene=scene)
        self.scenes += 1

    def _report(self, kind: str, parts: list[bytes], past: list[bytes], **more: Any) -> None:
        """`parts` has vehicles, payments and speeds, by step and road. They share one buffer."""
        run = self._runs[0]
        message = {"do": kind, "time": run.time, "sizes": [len(part) for part in parts], **more}
        message["followed"] = self._followed and self._followed.report(run)
        self.send(message | figures(self._runs, self._groups), [b"".join(parts), *past])

    def _on_hello(self) -> None:
        self._sent_past = False
        self._send_scene()

    def _on_ping(self) -> None:
        """The receipt is the answer."""

    def _on_steps(self, count: int, request: int = 0) -> None:
        parts = []
        for _ in range(whole("count", count, 1, _MOST_STEPS_A_REQUEST)):
            for run in self._runs:
                run.tick()
                moment = run.moments[-1]
                parts += [
                    frames.vehicle_bytes(moment, self._groups.of_class),
                    frames.payment_bytes(moment),
                    frames.speed_bytes([run.field[-1]]),
                ]
            if self._followed:
                self._followed.watch(self._runs[0].moments[-1])
        self._report("steps", parts, [], request=request, scenes=self.scenes)

    def _on_reset(self) -> None:
        self.reset()

    def _on_follow(self, vehicle: int | None) -> None:
        self.follow(vehicle)

    def _on_brake(self, vehicle: int) -> None:
        for run in self._runs:
            if run.sighting(vehicle):
                run.stop(int(vehicle))
        self._send_scene()

    def _on_game(self, key: str) -> None:
        if self._followed:
            game, options = self._followed.game(key)
            self._open_game(game, **options)

    def _on_export(self, what: str) -> None:
        run = self._runs[0]
        exports = {"games": run.games, "trajectories": run.trajectories, "speeds": self._speeds}
        self.download(f"{what}.csv", files.to_csv(exports[one_of("what", what, exports)]()))

    def _speeds(self) -> "pd.DataFrame":
        own, *twins = (run.speeds() for run in self._runs)
        return own.assign(twin_speed_kmh=twins[0]["speed_kmh"]) if twins else own


def _drawable(scenario: Scenario) -> Scenario:
    number("length_km of a live road", checked_scenario(scenario).length_km, CELL_KM, MAX_ROAD_KM, "km")
    return scenario

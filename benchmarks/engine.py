"""Vehicle updates per second on one core: the compiled step, the plain step and SUMO.

    python -m benchmarks.engine [--no-sumo]

SUMO's model is a different and richer one (continuous space, Krauss following, LC2013 lane changing).
It is here as a yardstick that traffic engineers know, not as a rival.
"""

import argparse
import math
import re
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import lanegame as lg

DENSITIES = (13.3, 33.3, 80, 120)
ROUNDS = 9
ARCS = 4


def updates_per_second(scenario: lg.Scenario, engine: str, updates: float, rounds: int = ROUNDS) -> float:
    """The median of several timings of a warmed-up road, with games and ledger on."""
    simulation = lg.Simulation(scenario.replace(warmup=600 if engine == "compiled" else 30), engine=engine)
    vehicles = len(simulation.snapshot())
    steps, rates = math.ceil(updates / vehicles), []
    for _ in range(rounds):
        start = time.perf_counter()
        simulation.step(steps)
        rates.append(vehicles * steps / (time.perf_counter() - start))
    return sorted(rates)[rounds // 2]


def sumo_updates_per_second(scenario: lg.Scenario) -> float:
    """SUMO's own figure, which leaves out loading, for 300 s on a two-lane ring of the same length."""
    import sumo

    binaries, arc_m = Path(sumo.SUMO_HOME, "bin"), scenario.length_km * 1000 / ARCS
    per_arc = round(scenario.density * arc_m / 1000)
    corners = [(0, 0), (arc_m, 0), (arc_m, arc_m), (0, arc_m)]
    nodes = [f'<node id="n{k}" x="{x}" y="{y}"/>' for k, (x, y) in enumerate(corners)]
    edges = [
        f'<edge id="e{k}" from="n{k}" to="n{(k + 1) % ARCS}" numLanes="2" speed="37.5" length="{arc_m}"/>'
        for k in range(ARCS)
    ]
    routes = ['<vType id="car" length="5" minGap="2.5" maxSpeed="37.5"/>']
    for k in range(ARCS):
        routes.append(f'<route id="r{k}" edges="{" ".join(f"e{(k + n) % ARCS}" for n in range(2 * ARCS))}"/>')
        routes += [
            f'<vehicle id="{k}.{lane}.{n}" type="car" route="r{k}" depart="0" departLane="{lane}" '
            f'departPos="{(n + 0.9) * arc_m / per_arc:.2f}" departSpeed="0"/>'
            for lane in range(2)
            for n in reversed(range(per_arc))
        ]
    with tempfile.TemporaryDirectory() as folder:

        def call(program: str, options: str) -> str:
            command = [binaries / program, *options.split(), "--xml-validation", "never"]
            return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout

        for name, lines in ("nodes", nodes), ("edges", edges), ("routes", routes):
            Path(folder, f"{name}.xml").write_text(f"<{name}>{''.join(lines)}</{name}>")
        call("netconvert", "-n nodes.xml -e edges.xml -o net.xml --no-internal-links --no-turnarounds")
        report = call("sumo", "-n net.xml -r routes.xml --end 300 --no-step-log --duration-log.statistics")
    running = int(re.findall(r"Running: (\d+)", report)[0])
    if running != 2 * ARCS * per_arc:
        raise RuntimeError(f"SUMO ran {running} vehicles, not {2 * ARCS * per_arc}")
    return float(re.findall(r"UPS: ([\d.]+)", report)[0])


def peak_bytes(scenario: lg.Scenario) -> int:
    tracemalloc.start()
    lg.simulate(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-sumo", action="store_true")
    with_sumo = not parser.parse_args().no_sumo
    print("veh/km   compiled M/s   plain M/s   SUMO M/s   × plain   × SUMO   cost at 10 × length")
    for density in DENSITIES:
        scenario = lg.Scenario(density=density)
        compiled = updates_per_second(scenario, "compiled", 3e7)
        long = updates_per_second(scenario.replace(length_km=202.5), "compiled", 3e7)
        plain = updates_per_second(scenario, "plain", 3e4, rounds=3)
        sumo = sumo_updates_per_second(scenario) if with_sumo else math.nan
        print(
            f"{density:6g} {compiled / 1e6:14.0f} {plain / 1e6:11.3f} {sumo / 1e6:10.3f} "
            f"{compiled / plain:9,.0f} {compiled / sumo:8,.0f} {compiled / long:21.2f}"
        )
    print("\nPeak memory of a run")
    for length_km, steps in (20.25, 3600), (20.25, 360_000), (202.5, 3600):
        megabytes = peak_bytes(lg.Scenario(length_km=length_km, steps=steps)) / 1e6
        print(f"{length_km:7g} km {steps:8,} steps {megabytes:6.2f} MB")


if __name__ == "__main__":
    main()

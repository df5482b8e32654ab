"""Compute the freeway's figures from its readings: python scripts/freeway_bands.py READINGS.csv

docs/detector-fit.md says where the readings are published.
"""

import hashlib
import sys
from pathlib import Path

from lanegame.experiments.detectors.freeway import CREDIT, FIGURES, in_bands
from lanegame.files import read_detector

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    data = Path(sys.argv[1]).read_bytes()
    readings = read_detector(data, speed_unit="mph", density_unit="veh/mile", flow_unit="veh/h")
    digest = hashlib.sha256(data).hexdigest()
    source = f"# {CREDIT}\n# Written by scripts/freeway_bands.py from a file with SHA-256 {digest}\n"
    table = in_bands(readings).round(2).to_csv(index=False, lineterminator="\n")
    FIGURES.write_text(source + table, encoding="utf-8", newline="\n")
    print(f"Wrote {FIGURES} from {len(readings):,} readings")

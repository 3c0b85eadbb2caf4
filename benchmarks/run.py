"""Every benchmark: `python benchmarks/run.py`. Exits with 1 if a target is missed."""

import argparse
import os
import platform
import sys

import scale
import speed
import waiting

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="speed, waiting or scale; by default all")
    parser.add_argument("--no-peers", action="store_true", help="skip the R packages")
    asked = parser.parse_args()
    parts = {"speed": lambda: speed.main(not asked.no_peers), "waiting": waiting.main}
    if sys.platform == "linux":  # it reads peak memory from /proc
        parts["scale"] = scale.main
    if unknown := set(asked.parts) - set(parts):
        parser.error(f"no such part here: {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    met = [parts[name]() for name in asked.parts or parts]
    sys.exit(not all(met))

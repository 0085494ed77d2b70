#!/usr/bin/python3
"""Times `sdg run` beside FEniCSx and FreeFEM: interleaved, on one thread, best of several runs."""
import argparse
import glob
import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Optional

import cylinder_mesh

HERE = Path(__file__).resolve().parent
DATA = HERE.parent.parent.parent / "data"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "SCOTCH_PTHREAD_NUMBER": "1"}


@dataclass
class Entry:
    """One program on one problem, and the best that it has done."""

    label: str
    command: list[str]
    ours: bool
    whole: float = float("inf")
    compute: float = float("inf")
    mib: float = 0.0
    report: dict[str, float] = field(default_factory=dict)


def environment() -> dict[str, str]:
    plugins = glob.glob("/usr/lib/freefem++/MUMPS_seq.so") + glob.glob("/usr/lib/*/freefem++/MUMPS_seq.so")
    return {"FF_LOADPATH": os.path.dirname(plugins[0]) if plugins else "", **os.environ, **ONE_THREAD}


def execute(command: list[str], env: dict[str, str]) -> tuple[str, float, float]:
    """Runs a command; returns its output, its seconds from start to exit, and its peak MiB."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=err, env=env)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = status
        out.seek(0)
        err.seek(0)
        if status != 0:
            sys.exit(f"{' '.join(command)} failed:\n{err.read()[-2000:]}")
        return out.read(), seconds, usage.ru_maxrss / 1024


def peer_values(text: str) -> dict[str, str]:
    line = next(line for line in text.splitlines() if line.startswith("peer="))
    return dict(pair.split("=") for pair in line.split())


def measure(entry: Entry, env: dict[str, str]) -> None:
    text, seconds, entry.mib = execute(entry.command, env)
    entry.whole = min(entry.whole, seconds)
    if entry.ours:
        result = json.loads(text)
        entry.report = {**result["error"], **{key: result[key] for key in ("cells", "pool_bytes", "linear_iterations")}}
        entry.compute = entry.whole
    else:
        values = peer_values(text)
        entry.report = {"u": float(values["err_u"]), "p": float(values["err_p"])}
        entry.compute = min(entry.compute, float(values["setup_wall"]) + float(values["loop_wall"]))


def require_accuracy(entry: Entry) -> None:
    if entry.report["u"] > 1e-6:
        sys.exit(f"{entry.label} missed the error of 1e-6, so its time does not count")


@dataclass
class Contender:
    """Whole processes that find some numbers. `read` takes those from the processes' outputs."""

    label: str
    commands: list[list[str]]
    read: Callable[[list[str]], list[float]]
    seconds: float = float("inf")


def from_json(read: Callable[[Any], list[float]]) -> Callable[[list[str]], list[float]]:
    return lambda outputs: read(json.loads(outputs[0]))


def from_peer(*names: str) -> Callable[[list[str]], list[float]]:
    return lambda outputs: [float(peer_values(outputs[0])[name]) for name in names]


def extrapolated_permeability(outputs: list[str]) -> list[float]:
    """From 2 and 3 cells across a pixel. The corners give the error the order 1.089."""
    coarse, fine = (float(peer_values(text)["kxx"]) for text in outputs)
    return [fine + (fine - coarse) / (1.5 ** 1.089 - 1)]


def cylinder_numbers(result: Any) -> list[float]:
    drag, lift = result["boundaries"]["cylinder"]["force"]
    return [500 * drag, 500 * lift, result["probes"]["front"]["pressure"] - result["probes"]["back"]["pressure"]]


class Bench:
    def __init__(self, build: Path, runs: int) -> None:
        self.build, self.runs, self.env = build, runs, environment()
        self.has_fenicsx = importlib.util.find_spec("dolfinx") is not None
        self.has_freefem = shutil.which("FreeFem++") is not None and self.env["FF_LOADPATH"] != ""

    def ours(self, label: str, steps: int, eps: str, beta: int, *settings: str) -> Entry:
        case = [str(DATA / "paper.ini"), f"time.steps={steps}"] if steps else [str(DATA / "paper-steady.ini")]
        model = [f"model.epsilon={eps}", f"model.beta={beta}"]
        return Entry(f"sdg {label}", [str(self.build / "sdg"), "run", *case, *model, *settings, "--json"], True)

    def peers(self, steps: int, eps: str, beta: int, fenicsx: tuple[int, int], freefem: Optional[tuple[int, int]],
              tolerance: str = "1e-8") -> list[Entry]:
        """The installed peers, each at its (degree, cells per side)."""
        shared = ["--steps", str(steps), "--eps", eps, "--beta", str(beta), "--tol", tolerance]
        entries = []
        if self.has_fenicsx:
            k, n = fenicsx
            command = [sys.executable, str(HERE / "dfb_fenicsx.py"), "--degree", str(k), "--n", str(n)]
            entries.append(Entry(f"FEniCSx P{k}/P{k - 1}, n = {n}", command + shared, False))
        if self.has_freefem and freefem:
            k, n = freefem
            command = ["FreeFem++", "-nw", "-v", "0", str(HERE / "dfb_freefem.edp"), f"-Ddegree={k}", "--n", str(n)]
            entries.append(Entry(f"FreeFEM P{k}/P{k - 1}, n = {n}", command + shared, False))
        return entries

    def race(self, title: str, entries: list[Entry], runs: int) -> None:
        """The first run of FEniCSx compiles its kernels, so there are always two or more."""
        for _ in range(max(runs, 2)):
            for entry in entries:
                measure(entry, self.env)
        peers = [entry for entry in entries if not entry.ours]
        print(f"\n{title}\n{'':38}  error u   error p   whole s  compute s     MiB   peers' best over ours")
        for e in entries:
            row = f"{e.label:38} {e.report['u']:8.2e}  {e.report['p']:8.2e}  {e.whole:8.3f}  {e.compute:9.3f}  {e.mib:6.0f}"
            if e.ours and peers:
                row += (f"   whole {min(p.whole for p in peers) / e.whole:.1f},"
                        f" compute {min(p.compute for p in peers) / e.whole:.1f},"
                        f" memory {min(p.mib for p in peers) / e.mib:.1f}")
            print(row, flush=True)

    def sdg(self, *arguments: object) -> list[str]:
        return [str(self.build / "sdg"), *map(str, arguments), "--json"]

    def freefem(self, script: str, arguments: str, *names: str) -> list[Contender]:
        command = ["FreeFem++", "-nw", "-v", "0", str(HERE / script), *arguments.split()]
        return [Contender("FreeFEM", [command], from_peer(*names))] if self.has_freefem else []

    def duel(self, title: str, sides: list[Contender], targets: list[tuple[float, float]]) -> None:
        """Ours is the first side. Each target is a true value and the relative error that is allowed."""
        errors = {}
        for _ in range(max(self.runs, 2)):
            for side in sides:
                done = [execute(command, self.env) for command in side.commands]
                side.seconds = min(side.seconds, sum(seconds for _, seconds, _ in done))
                found = side.read([text for text, _, _ in done])
                errors[side.label] = [value / true - 1 for value, (true, _) in zip(found, targets)]
        print(f"\n{title}")
        for side in sides:
            ratio = f"   whole {sides[1].seconds / side.seconds:.1f}" if side is sides[0] and sides[1:] else ""
            print(f"{side.label:38} {side.seconds:8.3f} s   errors",
                  ", ".join(f"{100 * error:+.3f}%" for error in errors[side.label]) + ratio, flush=True)
            if any(abs(error) > allowed for error, (_, allowed) in zip(errors[side.label], targets)):
                sys.exit(f"{side.label} missed the accuracy, so its time does not count")

    def work_a(self) -> None:
        for eps, steps, degree, n in (("1", 44, 6, 3), ("1e-8", 98, 5, 4)):
            ours = self.ours(f"k = {degree}, {n} x {n}", steps, eps, 1, f"solver.degree={degree}",
                             f"mesh.grid={n},{n}", "solver.tolerance=1e-6")
            self.race(f"A. A velocity error of 1e-6, eps = {eps}, {steps} steps, tolerance 1e-6 for all",
                      [ours, *self.peers(steps, eps, 1, (6, 4), (4, 10), "1e-6")], 3 * self.runs)
            require_accuracy(ours)

    def work_b(self) -> None:
        entries = [self.ours(f"{setting}, {name}", 64, "1e-8", 1, mesh, f"solver.preconditioner={setting}")
                   for name, mesh in (("squares", "mesh.grid=64,64"), ("Voronoi", "mesh.voronoi=4096"))
                   for setting in ("auto", "factor")]
        self.race("B. 4096 cells, 64 steps, eps = 1e-8, k = 1. Equal meshes, unequal errors",
                  entries + self.peers(64, "1e-8", 1, (2, 64), (2, 64)), self.runs)

    def work_c(self) -> None:
        entries = [self.ours("squares", 0, "1", 100, "mesh.grid=256,256"),
                   self.ours("squares, tolerance 1e-5", 0, "1", 100, "mesh.grid=256,256", "solver.tolerance=1e-5"),
                   self.ours("k = 3, 36 x 36: the peers' error", 0, "1", 100, "mesh.grid=36,36", "solver.degree=3"),
                   self.ours("Voronoi", 0, "1", 100, "mesh.voronoi=65536")]
        self.race("C. 65536 cells, steady, beta = 100, k = 1. Equal meshes, unequal errors",
                  entries + self.peers(0, "1", 100, (2, 256), (2, 256)), self.runs)

    def work_d(self) -> None:
        ours = self.ours("k = 2, 35 x 35", 130, "1e-8", 1, "solver.degree=2", "mesh.grid=35,35")
        self.race("D. The Darcy limit at degree 2 and a velocity error of 1e-6, 130 steps",
                  [ours, *self.peers(130, "1e-8", 1, (2, 160), (2, 160))], self.runs - 1)
        require_accuracy(ours)

    def work_e(self) -> None:
        print("\nE. One application of Z^T K Z, matrix-free and assembled", flush=True)
        print(execute([str(self.build / "bench" / "operator")], self.env)[0], end="")

    def work_f(self) -> None:
        entries = [self.ours(f"{n} x {n}", 0, "1", 1, f"mesh.grid={n},{n}") for n in (128, 256, 512, 1024)]
        for _ in range(max(self.runs - 1, 1)):
            for entry in entries:
                measure(entry, self.env)
        print(f"\nF. Growth: steady, eps = beta = 1, k = 1\n{'':18}  error u   error p  iterations   whole s"
              "  us/cell  growth  bytes/cell  growth")
        per_cell = [(1e6 * e.whole / e.report["cells"], e.report["pool_bytes"] / e.report["cells"]) for e in entries]
        for e, (micros, size) in zip(entries, per_cell):
            print(f"{e.label:18} {e.report['u']:8.2e}  {e.report['p']:8.2e}  {e.report['linear_iterations']:10.0f}"
                  f"  {e.whole:8.2f}  {micros:7.1f}  {micros / per_cell[0][0]:6.2f}"
                  f"  {size:10.0f}  {size / per_cell[0][1]:6.2f}")

    def work_g(self) -> None:
        ours = Contender("sdg, accuracy = 0.01", [self.sdg("permeability", HERE / "rock.ini")],
                         from_json(lambda result: [result["permeability"][0][0]]))
        runs = [[sys.executable, str(HERE / "picture_mac.py"), str(HERE / "rock.pgm"), "--r", r] for r in "23"]
        peer = Contender("staggered differences, two runs", runs, extrapolated_permeability)
        installed = all(importlib.util.find_spec(name) for name in ("scipy", "PIL", "petsc4py"))
        self.duel("G. The permeability of a picture, to 1%", [ours, peer][:1 + installed], [(1.180e-5, 0.01)])

    def work_i(self) -> None:
        ours, theirs = self.build / "bench" / "cylinder.off", self.build / "bench" / "cylinder.msh"
        ours.write_text(cylinder_mesh.off_file(cylinder_mesh.cells(16, 4, 4)))
        command = self.sdg("run", HERE / "cylinder.ini", f"mesh.file={ours.resolve()}", "solver.degree=3",
                           "solver.tolerance=1e-4")
        sides = [Contender("sdg, k = 3, 80 cells", [command], from_json(cylinder_numbers))]
        if shutil.which("gmsh"):
            execute(["gmsh", "-2", str(HERE / "cylinder.geo"), "-format", "msh22", "-setnumber", "n", "64",
                     "-setnumber", "growth", "0.45", "-o", str(theirs)], self.env)
            sides += self.freefem("cylinder.edp", f"--mesh {theirs}", "drag", "lift", "dp")
        self.duel("I. Flow past a cylinder: drag to 0.1%, lift to 1%, pressure difference to 0.2%", sides,
                  [(5.579535, 0.001), (0.010619, 0.01), (0.117520, 0.002)])

    def work_j(self) -> None:
        heat = from_json(lambda result: [result["boundaries"]["right"]["scalars"]["T"]["flux"]])
        for name, case, ra, theirs, nusselt in (
                ("foam", "heated-foam.ini", "1e5", "--da 1e-2 --phi 0.6 --n 11 --coarse 6", 3.44001),
                ("air", "heated.ini", "1e6", "--da 0 --pr 0.71 --n 17", 8.8252)):
            command = self.sdg("run", DATA / case, f"constants.Ra={ra}", "mesh.grid=4", "mesh.grading=4",
                               "solver.degree=3", "solver.tolerance=1e-3", "output.picture=")
            sides = [Contender("sdg, k = 3, 4 x 4", [command], heat),
                     *self.freefem("heated.edp", f"--ra {ra} {theirs}", "nusselt")]
            self.duel(f"J. A heated cavity of {name}, Nusselt number to 0.1%", sides, [(nusselt, 0.001)])

    def work_t(self) -> None:
        print("\nT. Threads. By Amdahl's law, a gain g on two cores means a serial share of 2 / g - 1")
        steady = ["run", str(DATA / "paper-steady.ini"), "model.beta=100", "mesh.grid=256,256"]
        for name, arguments in (("C", steady), ("G", ["permeability", str(HERE / "rock.ini")])):
            builds = [("sdg", "1"), ("threads/sdg", "1"), ("threads/sdg", "2")]
            rounds = [[execute([str(self.build / path), *arguments], {**self.env, "OMP_NUM_THREADS": threads})[1]
                       for path, threads in builds] for _ in range(self.runs)]
            plain, one, two = map(min, zip(*rounds))
            serial = 2 * two / one - 1
            print(f"{name}   plain {plain:.2f} s, one thread {one:.2f} s, two {two:.2f} s: gain {one / two:.2f},"
                  f" serial share {serial:.2f}, so {1 / (serial + (1 - serial) / 8):.1f} on eight cores")


def processor() -> str:
    info = Path("/proc/cpuinfo")
    names = [line.split(":")[1].strip() for line in info.read_text().splitlines()
             if line.startswith("model name")] if info.exists() else []
    return names[0] if names else platform.processor()


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("--build", type=Path, default=Path("build"))
    cli.add_argument("--runs", type=int, default=3)
    cli.add_argument("works", nargs="*", help="some of A to G, I, J and T; all by default")
    given = cli.parse_args()
    bench = Bench(given.build, given.runs)
    works = {"A": bench.work_a, "B": bench.work_b, "C": bench.work_c,
             "D": bench.work_d, "E": bench.work_e, "F": bench.work_f,
             "G": bench.work_g, "I": bench.work_i, "J": bench.work_j, "T": bench.work_t}
    if not set(given.works) <= set(works):
        cli.error("the works are A to G, I, J and T")
    print(f"{processor()}, one thread. Ours is always the whole process; a peer's compute leaves out its start-up.")
    for name, installed in (("FEniCSx", bench.has_fenicsx), ("FreeFEM", bench.has_freefem)):
        if not installed:
            print(f"{name} is not installed, and is skipped.")
    for name in given.works or works:
        works[name]()


if __name__ == "__main__":
    main()

"""Fuzz each parser for a while, in a child process with caps on memory and on time an input.

    make fuzz FUZZ="--seconds 300 --seed 7 --jobs 2 arff dates"

It keeps the shortest input of each kind of fault, and exits with 1 if there is any. Needs Linux.
"""

import argparse
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from fuzz.mutations import mutant
from fuzz.targets import ORIGIN, all_targets

TARGETS = all_targets()
SECONDS_AN_INPUT = 2
SPARE_BYTES = 1024**3
_CORPUS_SIZE, _CORPUS_BYTES = 500, 4000


class TooSlow(BaseException):
    """No `Exception`, so that no parser can catch it."""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=float, default=60, help="for each target")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="targets at a time")
    parser.add_argument("--out", type=Path, default=Path("faultcast-out/fuzz"))
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    with ThreadPoolExecutor(options.jobs) as pool:
        codes = list(pool.map(lambda name: _supervise(name, options), options.targets or TARGETS))
    return int(any(codes))


def _supervise(name, options):
    folder = options.out.resolve() / name
    folder.mkdir(parents=True, exist_ok=True)
    context = multiprocessing.get_context("spawn")
    ready = context.Event()
    child = context.Process(target=_fuzz, args=(name, options.seconds, options.seed, folder, ready))
    child.start()
    # Imports can take minutes on a busy machine, and are no hang.
    while child.is_alive() and not ready.wait(1):
        pass
    # Compiled code may never return to the handler of a signal.
    child.join(options.seconds + 60)
    child.kill()
    child.join()
    if child.exitcode < 0:
        print(f"{name}: hung or crashed on {folder / ORIGIN}", flush=True)
    return child.exitcode


def _fuzz(name, seconds, seed, folder, ready):
    target, random, counts, faults = TARGETS[name], Random(seed), Counter(), {}
    # Mutants that parse are mutated further, which reaches inputs far from the seeds.
    parsed = deque(target.seeds, maxlen=_CORPUS_SIZE)
    with tempfile.TemporaryDirectory() as scratch, (folder / ORIGIN).open("wb", 0) as latest:
        os.chdir(scratch)
        # Late imports, thread pools and the arena that Arrow reserves are not to count.
        for warm_up in (TARGETS["delimited"], target):
            for text in warm_up.seeds:
                warm_up.read(text.encode())
        _cap_memory()
        ready.set()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            content = mutant(random, random.choice([target.seeds, parsed]), target.words)
            latest.truncate(os.pwrite(latest.fileno(), content, 0))
            try:
                is_parsed = _timed(target, content)
            except (Exception, TooSlow) as error:
                counts["faulty"] += 1
                kind = _kind(error)
                number, shortest = faults.get(kind, (len(faults) + 1, None))
                if shortest is None or len(content) < shortest:
                    faults[kind] = number, len(content)
                    (path := folder / f"seed-{seed}-fault-{number}").write_bytes(content)
                    if shortest is None:
                        print(f"{name}: {kind}: {path}", flush=True)
                continue
            counts["parsed" if is_parsed else "refused"] += 1
            if is_parsed and len(content) <= _CORPUS_BYTES:
                parsed.append(content.decode(errors="replace"))
    spent = f"{time.process_time():.0f} processor seconds"
    print(f"{name}: {counts.total():,} inputs in {spent}, {dict(counts)}", flush=True)
    sys.exit(bool(faults))


def _cap_memory():
    """Numerical libraries reserve much that they never use, so the cap is on top of that."""
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + SPARE_BYTES, held + SPARE_BYTES))


def _timed(target, content):
    """By the processor's clock, which a busy machine does not speed up."""

    def stop(*_):
        raise TooSlow

    signal.signal(signal.SIGPROF, stop)
    # Again each second, since a callback of the garbage collector may swallow the first.
    signal.setitimer(signal.ITIMER_PROF, SECONDS_AN_INPUT, 1)
    try:
        return target.check(content)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def _kind(error):
    """The error, and the last line of faultcast that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if "faultcast" in Path(frame.filename).parts[-5:-1]]
    frame = (ours or frames)[-1]
    return f"{type(error).__name__} at {Path(frame.filename).name}:{frame.lineno}"


if __name__ == "__main__":
    sys.exit(main())

"""A parser goes on from the tables that earlier ones filled in, and its trees are the same."""

import gc
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import trail
from trail.support import disk_cache as disk
from trail.tables.caching import WORTH_FETCHING

LIBRARY = Path(os.__file__).parent
GRAMMAR = r"""
s: (item=_item ';')*
_item: 'if' name=NAME | pair | NAME | COMMENT
pair: left=NAME '=' right=NAME
NAME: /\p{L}+/
COMMENT: /<.*?>/
%ignore ' '
"""
TEXT = "if a; é = b; <c>; if; " * (WORTH_FETCHING // 10)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    trail.compile("s: 'x'")  # so that the notation's own parser is made outside this test's folder
    monkeypatch.setattr(disk, "_list_sources", lambda: disk._SOURCES)  # despite any edit
    monkeypatch.setenv("TRAIL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("TRAIL_NO_CACHE", raising=False)
    return tmp_path / "cache"


def work(parser, text=TEXT):
    """The tree, and how many cells had to be filled in for it."""
    before = parser._table_cache.tables_for(len(text)).arena.top
    return parser.parse(text).to_json(), parser._tables.arena.top - before


def stored_by(action, cache):
    before = {path: path.read_bytes() for path in cache.iterdir()}
    action()
    return [path for path in cache.iterdir() if before.get(path) != path.read_bytes()]


def test_a_later_parser_builds_nothing():
    tree, cells = work(trail.compile(GRAMMAR))
    assert cells > 0 and work(trail.compile(GRAMMAR)) == (tree, 0)


def test_later_processes_go_on_where_earlier_ones_stopped():
    program = """if True:
        import sys, trail, zlib
        parser = trail.load("python", limits=trail.Limits(repeat_count=999))  # so not prebuilt
        text = open(sys.argv[1], "rb").read()
        before = parser._table_cache.tables_for(len(text)).arena.top
        print(zlib.crc32(parser.parse(text).to_json().encode()), parser._tables.arena.top - before)
    """

    def run(name, seed, **variables):
        command = [sys.executable, "-c", program, LIBRARY / name]
        variables = os.environ | variables | {"PYTHONHASHSEED": seed}
        return [*map(int, subprocess.check_output(command, env=variables).split())]

    tree, all_cells = run("dataclasses.py", "1", TRAIL_NO_CACHE="1")
    run("argparse.py", "2")
    same_tree, fewer_cells = run("dataclasses.py", "3")
    assert same_tree == tree and 0 < fewer_cells < all_cells / 2
    assert run("dataclasses.py", "4") == [tree, 0]


def test_only_the_states_that_a_text_needs_are_unpacked():
    text = (LIBRARY / "bisect.py").read_text()
    limits = trail.Limits(repeat_count=999)  # so not prebuilt
    first = trail.load("python", limits=limits)
    tree, states = first.parse(text).to_json(), len(first._tables.steps.states)
    del first
    second = trail.load("python", limits=limits)
    assert work(second, text) == (tree, 0)
    assert len(second._tables.steps.states) < states / 10


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_worker_that_is_ended_has_left_its_tables(method):
    program = """if True:
        import multiprocessing, sys, trail
        parser = trail.compile(sys.argv[2])
        with multiprocessing.get_context(sys.argv[1]).Pool(1) as pool:
            pool.apply(parser.parse, [sys.argv[3]])
    """
    subprocess.run([sys.executable, "-c", program, method, GRAMMAR, TEXT], check=True)
    assert work(trail.compile(GRAMMAR))[1] == 0


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_waits_for_the_thread_that_is_building():
    program = """if True:
        import os, signal, sys, threading, time, trail
        parser, building = trail.compile(sys.argv[1]), threading.Event()

        def build():
            with parser._tables.arena.lock:
                building.set()
                time.sleep(0.2)

        threading.Thread(target=build).start()
        building.wait()
        if os.fork() == 0:
            signal.alarm(20)
            parser.parse(sys.argv[2])
            os._exit(0)
        sys.exit(os.wait()[1] != 0)
    """
    subprocess.run([sys.executable, "-Wignore", "-c", program, GRAMMAR, TEXT], check=True)
    assert work(trail.compile(GRAMMAR))[1] == 0


def test_short_texts_neither_read_nor_write_tables(cache):
    parser = trail.compile(GRAMMAR)
    assert stored_by(lambda: trail.compile(GRAMMAR).parse("a;"), cache) == []
    work(trail.compile(GRAMMAR))
    assert work(parser, "a;")[1] > 0


def test_trees_from_before_the_swap_stay_whole():
    work(trail.compile(GRAMMAR))
    parser = trail.compile(GRAMMAR)
    early, tables = parser.parse("a = b;"), parser._tables
    parser.parse(TEXT)
    assert parser._tables is not tables
    assert early == parser.parse("a = b;") and early["item"][0]["right"].text == "b"


def test_threads_share_the_swap():
    tree, _ = work(trail.compile(GRAMMAR))
    parser = trail.compile(GRAMMAR)
    with ThreadPoolExecutor(8) as pool:
        assert {each.to_json() for each in pool.map(parser.parse, [TEXT] * 8)} == {tree}


def test_options_that_change_the_tables_are_part_of_the_key():
    work(trail.compile(GRAMMAR))
    asked = []

    def selector(chosen, found):
        asked.append(found)
        return found

    trail.compile(GRAMMAR, selector=selector).parse("b; " * WORTH_FETCHING)
    assert len(asked) > WORTH_FETCHING
    with pytest.raises(trail.ParseError):
        trail.compile(GRAMMAR, lexing="longest").parse(TEXT)


def test_damaged_tables_are_rebuilt(cache):
    trail.compile(GRAMMAR)
    [path] = stored_by(lambda: work(trail.compile(GRAMMAR)), cache)
    tree, _ = work(trail.compile(GRAMMAR))
    path.write_bytes(path.read_bytes()[:100] + b"?" + path.read_bytes()[101:])
    again, cells = work(trail.compile(GRAMMAR))
    assert again == tree and cells > 0
    assert work(trail.compile(GRAMMAR)) == (tree, 0)


def test_crowded_tables_are_not_stored(cache):
    grammar, limits = "s: /[ab]*a[ab]{12}/", trail.Limits(automaton_size=2000)
    text = "".join(f"{n:b}" for n in range(400)).translate({48: "a", 49: "b"}) + "a" * 13
    trail.compile(grammar, limits=limits)
    assert stored_by(lambda: trail.compile(grammar, limits=limits).parse(text), cache) == []
    assert stored_by(lambda: trail.compile(grammar, limits=limits).parse("a" * len(text)), cache)


def test_a_deleted_folder_is_not_made_again_at_the_end(cache):
    parser = trail.compile(GRAMMAR)
    parser.parse(TEXT)
    shutil.rmtree(cache)
    del parser
    assert not cache.exists()


def test_the_same_run_again_stores_nothing(cache):
    def run():
        parser = trail.compile("s: (/a+/ 'b' || /a/ || n)*+\nn: '(' s ')'")
        parser.parse("(aab)a" * WORTH_FETCHING)
        del parser
        gc.collect()

    run()
    assert not stored_by(run, cache)

"""The disk cache saves work, and is never stale or fatal."""

import os
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from platformdirs import user_cache_dir

import trail
from trail.grammar import Grammar, Literal, Rule, Sequence, expressions, model
from trail.lowering import core
from trail.lowering import passes as lowering
from trail.notations import load_grammar, trail_notation
from trail.support import disk_cache as disk
from trail.support.packing import canonical, pack, unpack

TEXT = "s: word+\nword: /[a-z]+/\n%ignore ' '"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    trail.compile(TEXT)  # so that the notation's own parser is made outside this test's folder
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(disk, "_list_sources", lambda: disk._SOURCES)  # despite any edit
    monkeypatch.setenv("TRAIL_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("TRAIL_NO_CACHE", raising=False)
    return tmp_path / "cache"


def works():
    return len(trail.compile(TEXT).parse("a b")) == 2


def start_python(program, **variables):
    command = [sys.executable, "-c", program]
    return subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.PIPE, text=True)


def output(process):
    printed = process.communicate()[0]
    assert process.returncode == 0
    return printed.strip()


def test_a_later_load_neither_reads_nor_lowers(monkeypatch):
    first = trail.compile(TEXT)
    monkeypatch.delattr(trail_notation, "read")
    monkeypatch.delattr(lowering, "lower")
    second = trail.compile(TEXT)
    assert second.grammar == first.grammar and second.parse("a b") == first.parse("a b")
    assert second.grammar.rules["word"].place == ("<grammar>", 2, 0, "word: /[a-z]+/")


@pytest.mark.parametrize("name", ["python", "template"])
def test_packing_loses_nothing(name):
    grammar = load_grammar(name)
    lowered = lowering.lower(grammar, trail.Limits())
    for value in (grammar, lowered):
        copy = unpack(pack(value), [expressions, model, core])
        assert copy == value and canonical(copy, "/") == canonical(value, "/")


def test_only_the_given_classes_are_unpacked():
    with pytest.raises(ValueError, match="may not be unpacked"):
        unpack(pack(Literal("a")), [])


@pytest.mark.parametrize("value", [print, os.getcwd, Path, expressions.walk, expressions.field])
def test_no_function_and_no_foreign_class_is_unpacked(value):
    with pytest.raises(ValueError, match="may not be unpacked"):
        unpack(pickle.dumps(value), [expressions])


def test_a_prebuilt_rule_is_unpacked_when_it_is_read():
    rule = Rule("s", Sequence([Literal("a"), Literal("b")]))
    one, other = (unpack(pack(rule, "/home"), [model]) for _ in range(2))
    assert "body" not in vars(one) and one == rule and hash(one) == hash(rule)
    assert vars(pickle.loads(pickle.dumps(other))) == vars(rule)


def test_paths_in_the_package_move_with_it():
    here, there = (("/other/a", f"{home}/grammars/a.g") for home in ("/here", "/there"))
    assert unpack(pack(here, "/here"), [], "/there") == there
    assert canonical(here, "/here") == canonical(there, "/there") != canonical(here, "/there")


def test_shared_parts_and_long_lines_are_packed_once():
    doubled = Literal("a", place=trail.errors.Place("f", 1, 0, "x" * 1000))
    for _ in range(60):
        doubled = Sequence([doubled, doubled])
    grammar = Grammar([Rule("s", doubled)])
    assert len(pack(grammar)) < 4000 and len(canonical(grammar, "/")) < 4000


def test_each_change_is_noticed():
    def load():
        return trail.load("main.g").expected("")

    Path("main.g").write_text("s: t\n%import 'middle.g' (start -> t)")
    Path("middle.g").write_text("%extend 'inner'")
    Path("inner.lark").write_text('start: A\nA: "a"\n')
    assert load() == load() == {"middle__A"}
    before = os.stat("inner.lark")
    Path("inner.lark").write_text('start: B\nB: "b"\n')
    os.utime("inner.lark", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert load() == {"middle__B"}
    Path("inner.g").write_text("start: 'c'")  # found before inner.lark
    assert load() == {"'c'"}
    Path("inner.g").write_text("%extend 'main.g'")
    with pytest.raises(trail.GrammarError, match="cycle"):
        load()
    Path("middle.g").unlink()
    with pytest.raises(trail.GrammarError, match="no such"):
        load()


def test_options_limits_and_file_names_are_part_of_the_key():
    assert trail.compile(TEXT).parse_all("ab").count() == 1
    assert trail.compile(TEXT, lexing="all").parse_all("ab").count() == 2
    assert trail.compile(TEXT, filename="b.g").grammar.rules["s"].place.filename == "b.g"
    with pytest.raises(trail.LimitError):
        trail.compile(TEXT, limits=trail.Limits(grammar_nesting=0))


def test_a_changed_copy_of_a_stored_grammar_is_lowered_afresh():
    grammar = trail.compile(TEXT).grammar
    assert disk.identity(grammar) is not grammar
    with pytest.raises(trail.ParseError):
        trail.Parser(replace(grammar, ignore=())).parse("a b")


DAMAGE = {
    "empty": lambda data: b"",
    "truncated": lambda data: data[:-9],
    "noise": lambda data: bytes(range(256)),
    "altered": lambda data: data.replace(b"a-z", b"0-9").replace(b'"word"', b'"ward"'),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_files_are_rebuilt(cache, damage):
    assert works()
    sound = {path: path.read_bytes() for path in cache.iterdir()}
    assert len(sound) >= 2
    for path, data in sound.items():
        path.write_bytes(DAMAGE[damage](data))
    assert works()
    assert {path: path.read_bytes() for path in cache.iterdir()} == sound


def test_a_file_under_another_name_is_not_believed():
    one, other = disk.Entry(1), disk.Entry(2)
    one.store("one")
    shutil.copy(one.path, other.path)
    assert (one.load([]), other.load([])) == ("one", None)


def test_obstacles_are_not_fatal(cache):
    cache.write_text("not a folder")
    assert works()
    cache.unlink()
    assert works()
    for path in (entries := sorted(cache.iterdir())):
        path.unlink()
        path.mkdir()
    assert works() and sorted(cache.iterdir()) == entries


def test_a_read_only_cache_is_used_and_left_alone(cache, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    def open_read_only(path, mode, **options):
        return open(path, mode) if mode == "rb" else refuse()

    assert works()
    entries = sorted(cache.iterdir())
    # File modes would not stop a test that runs as root.
    monkeypatch.setattr(disk, "open", open_read_only, raising=False)
    monkeypatch.setattr(os, "utime", refuse)
    assert trail.compile("s: 'new'").parse("new").kind == "s"
    monkeypatch.delattr(lowering, "lower")
    assert works() and sorted(cache.iterdir()) == entries


def test_a_user_with_no_home_has_no_cache(monkeypatch, tmp_path):
    for name in ("TRAIL_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os.path, "expanduser", lambda path: path)  # as it does when it finds none
    assert works() and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("base", ["", "/elsewhere"])
def test_the_folder_is_the_usual_one(monkeypatch, base):
    monkeypatch.delenv("TRAIL_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", base)
    assert os.path.dirname(disk.Entry(1).path) == user_cache_dir("trail-parser", appauthor=False)


def test_it_can_be_turned_off(cache, monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    assert works() and not cache.exists()


@pytest.mark.parametrize(("bound", "value"), [("MAX_ENTRIES", 3), ("MAX_BYTES", 3500)])
def test_the_least_recently_used_go(cache, monkeypatch, bound, value):
    monkeypatch.setattr(disk, bound, value)
    entries = [disk.Entry(number) for number in range(4)]
    for age, entry in enumerate(entries[:3]):
        entry.store("x" * 1000)
        os.utime(entry.path, (age, age))
    (cache / "notes.txt").write_text("x" * 9000)
    entries[0].load([])
    entries[3].store("x" * 1000)
    assert [entry.load([]) is not None for entry in entries] == [True, False, True, True]
    assert (cache / "notes.txt").exists()


def test_concurrent_writers_never_show_half_a_file(cache):
    program = """if True:
        from trail.support.disk_cache import Entry
        entry, seen = Entry("shared"), set()
        for _ in range(20):
            entry.store("{}" * 200_000)
            seen.add(len(entry.load([])))
        print(*seen)
    """
    processes = [start_python(program.format(letter)) for letter in "abc"]
    assert [output(process) for process in processes] == ["200000"] * 3
    assert len(list(cache.iterdir())) == 1


def test_nothing_is_stored_once_trail_has_changed_under_the_process(cache, monkeypatch):
    monkeypatch.setattr(disk, "_list_sources", lambda: b"edited")
    assert works() and not cache.exists()


def test_an_edit_of_trail_itself_is_noticed(tmp_path):
    shutil.copytree(Path(trail.__file__).parent, tmp_path / "trail")
    program = (
        "from trail.support.disk_cache import Entry; e = Entry(1); print(e.load([])); e.store(2)"
    )
    assert [output(start_python(program)) for _ in range(2)] == ["None", "2"]
    with open(tmp_path / "trail" / "limits.py", "a") as file:
        file.write("# edited\n")
    assert output(start_python(program)) == "None"

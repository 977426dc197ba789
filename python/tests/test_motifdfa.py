import doctest
import gc
import itertools
import math
import multiprocessing
import os
import pickle
import random
import re
import shutil
import signal
import tarfile
import threading
from pathlib import Path

import numpy as np
import pytest

import motifdfa
from motifdfa import Alphabet, Dfa, Hit, Model, Motif, Scoring, Searcher, Statistics

ROOT = Path(__file__).parents[2]
MATRICES = b">M1 Fox\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n>M2\nA 1 0\nC 2 0\nG 3 0\nT 4 9\n"


def random_dna(length, seed=1):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def test_an_automaton_says_how_it_was_made():
    dfa = motifdfa.build("TATAWAWR", edits=1)
    assert dfa.describe().startswith("route: general")
    assert "loaded" in pickle.loads(pickle.dumps(dfa)).describe()


def test_the_table_is_a_read_only_view_that_outlives_its_automaton():
    dfa = motifdfa.build("TATAWAWR", mismatches=1)
    table = np.asarray(dfa.transitions)
    assert np.shares_memory(table, np.asarray(dfa.transitions))
    assert (table.shape, table.dtype, table.flags.writeable) == ((74, 4), np.uint32, False)
    before = table.copy()
    del dfa
    gc.collect()
    others = [motifdfa.build("GCGCSCSY", mismatches=1) for _ in range(20)]
    assert (table == before).all() and others[0].state_count == 74


def test_options_reach_the_builder():
    guide = Motif("GAGTCCGAGCAGAAGAAGAANGG", mismatches=4, protect=[(21, 23)])
    assert motifdfa.build(guide).state_count == 23515
    assert motifdfa.build("GTGYCAGCMGCCGCGGTAA", edits=2, method="subset").state_count == 891
    assert motifdfa.build("GTGYCAGCMGCCGCGGTAA", mismatches=2, strand="both").state_count == 2754
    assert motifdfa.build(b"TATAWAWR", mismatches=1, anchored=True).state_count == 17
    assert motifdfa.build(Motif("N-{P}-[ST]-{P}", alphabet="protein")).state_count == 9
    assert motifdfa.build("A[AB]B[AC]", alphabet=Alphabet.from_letters("ABC")).state_count == 8
    assert motifdfa.build("A", alphabet=Alphabet(unknown="mismatch")).transitions.shape == (2, 5)


def test_labelled_states_name_their_motifs():
    dfa = motifdfa.build([Motif("T", name="t"), "A>"], labelled=True, strand="both")
    after_a = dfa.transitions[0, 0]
    assert (dfa.labels(after_a), dfa.labels_at_end(after_a)) == ([(0, "-")], [(1, "+")])
    assert [motif.name for motif in dfa.motifs] == ["t", "A>"]
    with pytest.raises(IndexError):
        dfa.is_accepting(dfa.state_count)


@pytest.mark.parametrize("convert", [str, str.encode, lambda text: bytearray(text, "ascii")])
def test_a_scan_finds_what_a_regular_expression_finds(convert):
    text = random_dna(1_200_000)
    searcher = Searcher(["GAWC", "TTT>"], strand="forward")
    expected = [
        Hit(m.start(), m.start() + 4, 0, "+", 0, 0) for m in re.finditer("(?=GA[AT]C)", text)
    ]
    expected.append(Hit(len(text), len(text) + 3, 1, "+", 0, 0))
    assert list(searcher.scan(convert(text + "TTT"))) == expected
    assert searcher.count(convert(text + "TTT")) == [len(expected) - 1, 1]


def test_positions_in_a_str_are_characters_and_scans_can_interleave_or_be_abandoned():
    searcher = Searcher("AAC")
    assert list(searcher.scan("→éGTT")) == [Hit(2, 5, 0, "-", 0, 0)]
    first, second = searcher.scan("AAC" * 2000), searcher.scan("GTT" * 2000)
    pairs = list(itertools.islice(zip(first, second, strict=True), 700))
    assert all((a.end, a.strand, b.strand) == (b.end, "+", "-") for a, b in pairs)
    del first, second
    assert searcher.count("AACAAC") == [2]


def test_errors_carry_their_place_also_through_a_pickle():
    with pytest.raises(motifdfa.PatternError, match="not closed") as caught:
        motifdfa.build(["ACGT", "AC[GT"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.motif, error.offset, error.line) == (1, 2, None) and isinstance(error, ValueError)
    with pytest.raises(motifdfa.FormatError) as caught:
        motifdfa.read_motifs(b">m\nA 1 2\nC 1\nG 1 2\nT 1 2\n")
    assert caught.value.line == 3
    with pytest.raises(motifdfa.LimitError, match="raise max_memory"):
        motifdfa.build("AN(60)", max_memory=1 << 20)
    for bad in ({"mismatches": -1}, {"strand": "up"}, {"mismatches": 1, "edits": 1}):
        with pytest.raises(motifdfa.ArgumentError):
            motifdfa.build("ACGT", **bad)


def test_matrices_come_from_files_and_from_rows(tmp_path):
    (tmp_path / "m.jaspar").write_bytes(MATRICES)
    scoring = Scoring(pvalue=0.1)
    (fox,) = motifdfa.read_motifs(tmp_path / "m.jaspar", names=["Fox"], scoring=scoring)
    same = Motif.from_counts(np.array([[9, 0, 0, 0], [0, 9, 0, 0]]), scoring=scoring)
    assert (
        (fox.name, fox.threshold, fox.pvalue)
        == ("M1", 3976, 0.0625)
        == ("M1", same.threshold, same.pvalue)
    )
    scored = Motif.from_scores([[5, 0, 0, -1], [0, 0, 2, 0]], scoring=Scoring(threshold=6))
    assert [hit.score for hit in Searcher([fox, scored], strand="forward").scan("ACAG")] == [
        3976,
        7,
    ]
    with pytest.warns(UserWarning, match="'M1' matches nothing"):
        motifdfa.read_motifs(MATRICES)
    with pytest.raises(motifdfa.ArgumentError, match="row 0 has 2"):
        Motif.from_counts([[9, 0], [0, 9], [0, 0], [0, 0]])


def test_other_automata_are_compared_and_tested_for_minimality():
    ours = motifdfa.build("RT", anchored=True)
    theirs = Dfa.from_table([[1, -1, 2, -1], [-1, -1, -1, 3], [-1, -1, -1, 3], [-1] * 4], [3])
    verdict = theirs.minimality()
    assert ours.difference(theirs) is None and not verdict and ours.minimality()
    assert (verdict.minimal_states, verdict.equivalent) == (4, (1, 2))
    assert Dfa.from_att("0 1 A\n1 2 T\n2\n").difference(ours) == "GT"
    accepting = np.flatnonzero([ours.is_accepting(state) for state in range(4)])
    for table in (ours.transitions, np.asarray(ours.transitions)):
        assert Dfa.from_table(table, accepting).difference(ours) is None


def test_an_nfa_is_built_loaded_checked_and_determinized():
    nfa = pickle.loads(pickle.dumps(motifdfa.build_nfa("TATAWAWR", mismatches=1)))
    assert nfa.simplicity() and nfa.determinize().state_count == 74
    forked = motifdfa.Nfa.from_att("0 1 A\n0 2 C\n1 3 G\n2 3 G\n3\n")
    assert not forked.simplicity() and forked.simplicity().shared == (1, 2, "G")
    assert forked.determinize().difference(motifdfa.build("MG", anchored=True)) is None
    assert (
        motifdfa.Nfa.from_json((ROOT / "tests/fixtures/nfa-v1.json").read_text()).state_count == 5
    )


def test_statistics_match_published_values():
    tails = Statistics(motifdfa.build("GCTGGTGG"), np.int64(4_639_675)).tails(499)
    assert tails.ln_at_least / math.log(10) == pytest.approx(-238.9738442, abs=1e-7)
    bits = Alphabet.from_letters("01")
    model = Model.from_frequencies([0.3, 0.7], alphabet=bits)
    seed = Statistics(motifdfa.build("1(11)", alphabet=bits), [64], model=model)
    assert seed.tails(1).at_least == pytest.approx(0.300196, abs=1e-6)
    assert math.exp(seed.ln_distribution(2)[0]) == pytest.approx(1 - 0.300196, abs=1e-6)
    texts, dfa = ["GATCNGATCGA", b"AC"], motifdfa.build("GATC")
    assert Statistics(dfa, texts=texts, model=Model.estimate(texts)).mean == pytest.approx(
        4 * 72 / 12**4
    )
    assert dfa.count_ends(texts[0]) == 2


def test_ctrl_c_ends_a_long_build_and_other_threads_run_meanwhile():
    # The timer's thread needs the GIL to send the signal. Unheard, the build ends in LimitError.
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        motifdfa.build("AN(60)", max_memory=2 << 30)
    assert "cancelled" in str(caught.value.__context__)


def test_pickles_cross_processes():
    searcher = Searcher(
        [
            Motif("TATAWAWR", mismatches=1),
            *motifdfa.read_motifs(MATRICES, scoring=Scoring(pvalue=0.1)),
        ]
    )
    dfa = motifdfa.build("GATC", edits=1, labelled=True)
    texts = [random_dna(5000, seed) for seed in range(4)]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert pool.map(searcher.count, texts) == [searcher.count(text) for text in texts]
        assert pool.map(dfa.count_ends, texts) == [dfa.count_ends(text) for text in texts]
    assert pickle.loads(pickle.dumps(dfa)).export("json") == dfa.export("json")


def test_pickles_of_version_1_keep_opening_and_a_later_version_is_refused():
    dfa, searcher = pickle.loads((ROOT / "tests/fixtures/dfa-and-searcher-v1.pickle").read_bytes())
    assert dfa.export("json") == (ROOT / "tests/fixtures/dfa-v1.json").read_text()
    assert list(searcher.scan("CCGATCC")) == [Hit(2, 6, 0, "+", 0, 0), Hit(2, 6, 0, "-", 0, 0)]
    with pytest.raises(motifdfa.FormatError, match="version 99"):
        dfa.__setstate__({**dfa.__getstate__(), "version": 99})


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_a_notebook_gets_a_picture_of_a_small_automaton():
    assert "<svg" in motifdfa.build("GATC")._repr_svg_()
    assert motifdfa.build("AN(9)")._repr_svg_() is None


def test_the_packages_own_example_runs():
    assert doctest.testmod(motifdfa) == (0, 2)


def page_of_1_0_0(page):
    with tarfile.open(ROOT / "tests/fixtures/release-1.0.0.tar.gz") as release:
        return release.extractfile(page).read().decode()


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
@pytest.mark.parametrize("read", [lambda page: (ROOT / page).read_text(), page_of_1_0_0])
def test_the_snippets_print_what_they_say(read, page, capsys):
    snippets = re.findall(r"```python\n(.*?)```", read(page), re.DOTALL)
    assert snippets
    for snippet in snippets:
        exec(snippet, {})
        assert capsys.readouterr().out.splitlines() == re.findall("# prints: (.*)", snippet)


def test_no_other_page_has_python_snippets():
    pages = [page.name for page in (ROOT / "docs").glob("*.md") if "```python" in page.read_text()]
    assert pages == ["python.md"]


def test_protecting_keeps_the_errors_allowed():
    motif = Motif("ACGTAC", mismatches=2).with_errors(protect=[(1, 2)])
    assert motifdfa.build(motif).state_count == 23
    assert motif.alphabet == Alphabet() != Alphabet(unknown="mismatch")


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Dfa.from_table([[0, 0, 0, 1], [0, 0, 0, 1]], np.array([False, True])),
        lambda: motifdfa.build({"bc": "GAATTC"}),
        lambda: Statistics(motifdfa.build("A"), b"ACGT"),
        lambda: Searcher("GATC").count(np.array(list("GATC"))),
        lambda: motifdfa.read_motifs(MATRICES, scoring=Scoring(pvalue=0.1, threshold=10)),
        lambda: Searcher(motifdfa.read_motifs(MATRICES, scoring=Scoring(pvalue=0.1)), mismatches=1),
    ],
)
def test_a_mistaken_argument_is_refused_rather_than_misread(mistake):
    with pytest.raises(motifdfa.ArgumentError):
        mistake()

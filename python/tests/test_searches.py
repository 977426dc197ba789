"""Many texts at once, against brute force."""

import gzip
import math
import pickle
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pysam
import pytest
from Bio import motifs as bio_motifs
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from distributed import LocalCluster

import motifdfa
from motifdfa import Alphabet, ArgumentError, Model, Motif, Scoring, Searcher, Statistics

ROOT = Path(__file__).parents[2]
JASPAR = b">MA0004.1 Arnt\nA [4 19]\nC [16 0]\nG [0 1]\nT [0 0]\n"


def random_dna(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def rows(columns, *names):
    return list(zip(*(columns[name].tolist() for name in names), strict=True))


def fasta(path, texts):
    path.write_text("".join(f">r{index} more\n{text}\n" for index, text in enumerate(texts)))
    return path


@pytest.fixture(scope="module")
def texts():
    """Several batches of short ones, around one that is scanned in pieces."""
    short = [random_dna(index % 200, index) for index in range(12_000)]
    return [*short[:7000], random_dna(2_500_000, 0), *short[7000:]]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("form", ["strs", "bytes", "generator", "file"])
def test_every_source_gives_the_hits_of_a_regular_expression(texts, form, threads, tmp_path):
    source = {
        "strs": lambda: texts,
        "bytes": lambda: [text.encode() for text in texts],
        "generator": lambda: map(Seq, texts),
        "file": lambda: fasta(tmp_path / "texts.fa", texts),
    }[form]
    expected = [
        (index, found.start(), found.start() + 4, 1 if found[1] == "AACG" else -1)
        for index, text in enumerate(texts)
        for found in re.finditer("(?=(AACG|CGTT))", text)
    ]
    searcher = Searcher("AACG")
    hits = searcher.search(source(), threads=threads)
    assert rows(hits, "record", "start", "end", "strand") == expected
    assert hits.names("record")[-1] == ("r12000" if form == "file" else "12000")
    counts = np.bincount([row[0] for row in expected], minlength=len(texts))
    assert (searcher.count_each(source(), threads=threads)[:, 0] == counts).all()
    assert (searcher.mark(source(), threads=threads) == (counts > 0)).all()


@pytest.mark.parametrize("texts", [{"a": "TTACAGGATCC", "b": "GGTTCC"}, {}])
def test_columns_go_into_frames_and_pickles_even_when_empty(texts):
    matrix = motifdfa.read_motifs(JASPAR, scoring=Scoring(pvalue=0.07))
    searcher = Searcher([Motif("GGATCC", mismatches=1), *matrix], strand="forward")
    hits = pickle.loads(pickle.dumps(searcher.search(texts, matched=True, align=True)))
    frame = hits.to_pandas()
    assert pd.DataFrame(hits).shape == pl.DataFrame(hits).shape == frame.shape
    assert frame.shape == (3 if texts else 0, 10)
    if texts:
        assert list(frame["record"]) == ["a", "a", "b"]
        assert list(frame["matched"]) == ["CA", "GGATCC", "GGTTCC"]
        assert (frame["motif"][0], frame["pvalue"][0]) == ("MA0004.1", 1 / 16)
        assert frame["cigar"][2] == "2=1X3="


def test_selections_and_places_reach_the_scanner(tmp_path):
    def spans(pattern, texts, **options):
        return rows(Searcher(pattern, strand="forward").search(texts, **options), "start", "end")

    assert spans("AAA", "AAAACAAA", best=True) == [(0, 3), (5, 8)]
    assert spans("AN(0,2)C", "AAC", all_starts=True) == [(0, 3), (1, 3)]
    assert spans("AACC", "CCAA", circular=True) == [(2, 6)]
    assert spans("AC", "ACACAC", within=(-3, -1)) == [(4, 6)]
    (tmp_path / "peaks.bed").write_text("x\t1\t5\nmissing\t0\t9\n")
    for regions in ({"x": [(1, 5)], "missing": []}, tmp_path / "peaks.bed"):
        with pytest.warns(UserWarning, match="no record is called 'missing'"):
            assert spans("AC", {"x": "ACACAC", "y": "AC"}, regions=regions) == [(2, 4)]
    with pytest.raises(TypeError, match="circle"):
        spans("AC", "AC", circle=True)


def test_a_read_gets_its_best_barcode_and_its_rivals():
    barcodes = Searcher(["AAAAAC", "AAAAAG"], mismatches=1, strand="forward")
    assigned = barcodes.assign(["TAAAAAGT", "CCCC", "AAAAAT"])
    assert rows(assigned, "record", "motif", "errors", "rivals") == [(0, 1, 0, 0), (2, 0, 1, 1)]


def test_filter_splits_pairs_and_keeps_an_old_output_if_they_are_out_of_step(tmp_path):
    def fastq(name, reads):
        records = [f"@r{i}\n{read}\n+\n{'I' * len(read)}\n" for i, read in enumerate(reads)]
        (tmp_path / name).write_text("".join(records))
        return records

    first, second = fastq("1.fq", ["GAATTC", "AA", "CC"]), fastq("2.fq", ["T", "GAATTCA", "GG"])
    searcher, out, mate_out = Searcher("GAATTC"), tmp_path / "o1.fq.gz", tmp_path / "o2.fq"
    pairs = {"mate": tmp_path / "2.fq", "mate_output": mate_out}
    for invert, part in [(False, slice(2)), (True, slice(2, 3))]:
        kept = searcher.filter(tmp_path / "1.fq", out, invert=invert, **pairs)
        assert kept == len(first[part])
        assert gzip.decompress(out.read_bytes()).decode() == "".join(first[part])
        assert mate_out.read_text() == "".join(second[part])
    fastq("2.fq", ["T", "A"])
    with pytest.raises(motifdfa.Error, match="record 3"):
        searcher.filter(tmp_path / "1.fq", out, **pairs)
    assert mate_out.read_text() == second[2] and len(list(tmp_path.iterdir())) == 4
    with pytest.raises(ArgumentError, match="overwrite"):
        searcher.filter(mate_out, mate_out)


def test_pcr_gives_every_product():
    text = "ACGGTCAAAACGGTCAAAATTGCCAAAATTGCCA"
    products = motifdfa.pcr({"p": ("ACGGTC", "TGGCAA")}, ["", text], matched=True)
    assert rows(products, "start", "end") == [(0, 25), (0, 34), (9, 25), (9, 34)]
    assert products["matched"][2] == text[9:25] and set(products.to_pandas()["pair"]) == {"p"}
    changed = text.replace("ACGGTC", "ACGGTA")
    for protected, count in [(0, 4), (1, 0)]:
        found = motifdfa.pcr(("ACGGTC", "TGGCAA"), changed, mismatches=1, protect_3prime=protected)
        assert len(found["start"]) == count


def test_enrichment_finds_the_planted_motif_and_says_what_it_cannot_do():
    peaks = [random_dna(100, seed) + "GCTGGTGG" * (seed % 5 == 0) for seed in range(200)]
    motifs, small = ["GCTGGTGG", "ACGTTCAG", "ACN(60)GG"], 1 << 24
    table = motifdfa.enrichment(motifs, peaks, strand="forward", approximate=True, max_memory=small)
    count = sum(peak.count("GCTGGTGG") for peak in peaks)
    alone = Statistics(motifdfa.build(motifs[0]), texts=peaks, model=Model.estimate(peaks))
    assert table["observed"][0] == count
    assert table["p_at_least"][0] == pytest.approx(alone.tails(count).at_least, rel=1e-6, abs=0)
    assert table["q_at_least"][0] == pytest.approx(3 * table["p_at_least"][0], rel=1e-9, abs=0)
    assert table["method"].tolist() == ["exact", "exact", "approximate"]
    with pytest.warns(UserWarning, match="approximate=True"):
        assert math.isnan(motifdfa.enrichment(motifs, peaks, max_memory=small)["mean"][2])


def aligned_read():
    read = pysam.AlignedSegment()
    read.query_name, read.query_sequence, read.is_reverse = "read", "GAATTG", True
    return read


@pytest.mark.parametrize(
    "text",
    [
        Seq("CAATTC"),
        MutableSeq("CAATTC"),
        SeqRecord(Seq("CAATTC"), id="record"),
        pysam.FastxRecord("read", sequence="CAATTC"),
        aligned_read(),
        np.frombuffer(b"CAATTC", np.uint8),
        bytearray(b"CAATTC"),
    ],
    ids=lambda text: type(text).__name__,
)
def test_a_sequence_object_is_one_text_and_one_pattern(text):
    assert motifdfa.build(text).state_count == 7
    assert rows(Searcher("CAAT").search(text), "record", "start", "strand") == [(0, 0, 1)]
    assert Statistics(motifdfa.build("AC"), texts=text).mean == pytest.approx(5 / 16)


@pytest.mark.parametrize("texts", [5, [None], pd.DataFrame({"seq": ["AC"]}), __file__])
def test_what_is_no_text_is_refused(texts):
    with pytest.raises(ArgumentError):
        Searcher("AC").search(texts)


def test_a_matrix_comes_from_an_array_or_from_biopython_and_notes_are_warnings():
    scoring, foreign = Scoring(pvalue=0.02), bio_motifs.create(["ACG", "ACG", "ACT"])
    array = np.array([[3, 0, 0, 0], [0, 3, 0, 0], [0, 0, 2, 1]])
    own, other = (Motif.from_counts(counts, scoring=scoring) for counts in (array, foreign))
    assert own.threshold == other.threshold and other.text == own.text
    with pytest.warns(UserWarning, match="read as scores"):
        motifdfa.read_motifs(
            b">m\nA 1.5 -2\nC -1 2\nG -1 -1\nT 0.5 0\n", scoring=Scoring(pvalue=0.1)
        )
    assert motifdfa.remarks("GCTGGTGG") == [] and "GAATTC" in motifdfa.remarks("G|AATTC")[0]


def immutable_objects():
    matrix = motifdfa.read_motifs(JASPAR, scoring=Scoring(pvalue=0.07))[0]
    model = Model.estimate("AACGTTAGCAATN", order=2)
    return (
        Alphabet("protein", unknown="mismatch"),
        matrix,
        model,
        Statistics(matrix, 9, model=model),
    )


@pytest.mark.parametrize("stored", [False, True])
def test_every_immutable_object_pickles_and_its_pickle_keeps_opening(stored):
    originals = immutable_objects()
    fixture = ROOT / "tests/fixtures/objects-v1.pickle"
    data = fixture.read_bytes() if stored else pickle.dumps(originals)
    alphabet, matrix, model, statistics = pickle.loads(data)
    assert alphabet == originals[0]
    assert matrix.is_called("Arnt") and matrix.threshold == originals[1].threshold
    assert statistics.mean == pytest.approx(originals[3].mean)
    assert Statistics(matrix, 9, model=model).mean == pytest.approx(originals[3].mean)


def test_it_works_where_no_memory_may_be_both_written_and_run():
    script = """
import ctypes, sys
PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0): sys.exit(77)
import motifdfa
print(motifdfa.build("TATAWAWR", mismatches=1).state_count)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    if ran.returncode == 77:
        pytest.skip("this kernel has no PR_SET_MDWE")
    assert ran.stdout == "74\n", ran.stderr


def test_a_dask_cluster_finds_what_one_process_finds(tmp_path):
    genome = fasta(tmp_path / "genome.fa", [random_dna(50_000, seed) for seed in range(9)])
    (tmp_path / "motifs").write_text("eco\tGAATTC\ntata\tTATAWAWR\n")
    example = [sys.executable, ROOT / "python/examples/cluster.py"]
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        arguments = [cluster.scheduler_address, tmp_path / "motifs", genome]
        table = subprocess.check_output([*example, *arguments], text=True)
    alone = Searcher(motifdfa.read_motifs(tmp_path / "motifs")).search(genome).to_pandas()
    assert len(alone) > 200 and table == alone.to_csv(sep="\t", index=False)

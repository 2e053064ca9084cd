"""Recipes depend on the generator's exact bytes, so those may change only with the version."""

import hashlib
from functools import partial

import pytest

from sparktope import __version__
from sparktope.benchmarking.building import build as building
from sparktope.benchmarking.building.build import build
from sparktope.benchmarking.building.writing import prove_and_write
from tests.benchmarking.building.built import write_suite

# Every statement and operator, so that a change to any one's rows or steps shows.
PROGRAM = """input array p[$m$]
input int k
output matrix B[3, $word$]
output bool w
matrix M[2,3]
int i
int j
bool x
phase first do
  M[*,*] <- 1
  for i <- 0, $m-1$ do
    if p[i] xor x then B[[i]] <- k + i + j else M[j,i] <- p[k] or !x endif
    x <- M[k,i] and k <= i
    j <- dec(B[[j]] - k)
  done
done
phase second do
  while j != k and (x eq p[j]) atmost 4 do
    j++
    if k < j then return w @ j = 2 endif
  done
  for j <- k, i do p[j] <- j > k done
  return w @ p[1]
done
"""
GOLDEN = {
    "0.1.0": {
        "stepwise": "9071e88a64e12ce3891c846c7f2f44d33806ee6dff10618964c2a086763ed01b",
        "circuit": "202f63004b88be10a262e151392328469e4a78805364777de5d94a32eb064a9d",
    },
    "0.2.0": {
        "stepwise": "6173dd474c8d3a9867a0c81a3b691468c0458709140de9fe1b29fde79c4d5e68",
        "circuit": "20ebcf69af28dcade0b3037655b4e35246547ac8e46c3702f80e841eaa4360a0",
        "graded": "40e6ac8792db02134075c65e9f9c0ca9d86d046f2ee299aac83153f2916a7404",
    },
    "0.3.0": {
        "stepwise": "6173dd474c8d3a9867a0c81a3b691468c0458709140de9fe1b29fde79c4d5e68",
        "circuit": "20ebcf69af28dcade0b3037655b4e35246547ac8e46c3702f80e841eaa4360a0",
    },
    "0.4.0": {
        "stepwise": "6173dd474c8d3a9867a0c81a3b691468c0458709140de9fe1b29fde79c4d5e68",
        "circuit": "20ebcf69af28dcade0b3037655b4e35246547ac8e46c3702f80e841eaa4360a0",
    },
}


def built(folder, *edits):
    (folder / "parity.spk").write_text(PROGRAM)
    (folder / "odd.in").write_text("array p[3] <- {1,0,1} int k <- 1")
    edits += (", even.in", ""), ("    sizes", "    seed: 7\n    sizes")
    return build(write_suite(folder, *edits), folder / "out").instances


def digest(hashes):
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


@pytest.mark.parametrize("formulation", ["stepwise", "circuit"])
@pytest.mark.parametrize("version", dict.fromkeys([*GOLDEN, __version__]))
def test_each_version_gets_the_bytes_it_always_has(tmp_path, monkeypatch, version, formulation):
    monkeypatch.setattr(building, "prove_and_write", partial(prove_and_write, generator=version))
    instances = built(tmp_path, ("stepwise, circuit", formulation))
    hashes = [file.content_sha256 for instance in instances for file in instance.files.values()]
    assert len(hashes) == 10
    assert digest(hashes) == GOLDEN[version][formulation]


def test_the_graded_objective_keeps_its_anchors(tmp_path):
    instances = built(tmp_path, ("[fixed, free, planted]", "graded\n    grades: [3, 16, 60]"))
    assert digest(each.files["lp"].content_sha256 for each in instances) == GOLDEN["0.2.0"]["graded"]

"""Recipes depend on the generator's exact bytes, so those may change only with the version."""

import hashlib

import pytest

from sparktope import __version__
from sparktope.building.build import build
from tests.building.built import write_suite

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
    }
}


@pytest.mark.parametrize("formulation", ["stepwise", "circuit"])
def test_this_version_writes_the_bytes_it_always_has(tmp_path, formulation):
    (tmp_path / "parity.spk").write_text(PROGRAM)
    (tmp_path / "odd.in").write_text("array p[3] <- {1,0,1} int k <- 1")
    edits = ("stepwise, circuit", formulation), (", even.in", ""), ("    sizes", "    seed: 7\n    sizes")
    manifest = build(write_suite(tmp_path, *edits), tmp_path / "out")
    hashes = [file.content_sha256 for instance in manifest.instances for file in instance.files.values()]
    assert len(hashes) == 10
    assert hashlib.sha256("".join(hashes).encode()).hexdigest() == GOLDEN[__version__][formulation]

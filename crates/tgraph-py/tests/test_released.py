"""The second release's names, signatures and pickles, as it wrote them. Never write them again."""

import json
import pickle
from pathlib import Path

import pytest
from public_api import describe

import pytgraph as tg

FIXTURES = Path(__file__).parent / "fixtures"


def breaks(released, now, path=""):
    """What a program written against `released` would miss."""
    for key, value in released.items():
        if key not in now:
            if key != "required":
                yield f"{path}.{key} is gone"
        elif isinstance(value, dict):
            yield from breaks(value, now[key], f"{path}.{key}")
        elif value != now[key]:
            yield f"{path}.{key} was {value}, and is {now[key]}"
    if path.endswith(".parameters"):
        for name, facts in now.items():
            if "required" in facts and "required" not in released.get(name, {}):
                yield f"{path}.{name} is now required"


def test_every_name_signature_and_keyword_is_kept():
    released = json.loads((FIXTURES / "a801437-api.json").read_text())
    assert list(breaks(released, describe())) == []


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((FIXTURES / "a801437.pickle").read_bytes())


def test_pickled_results_keep_every_key_and_verify(stored):
    results = {k: v for k, v in stored["objects"].items() if isinstance(v, tg.Result)}
    assert len(results) == len(stored["keys"]) == 10
    for name, result in results.items():
        assert list(breaks(stored["keys"][name], result.to_dict())) == [], name
        assert name == "check" or result.verify().valid, name


def test_pickled_graphs_models_and_policies_open_whole(stored):
    assert len(stored["files"]) == 4
    for name, text in stored["files"].items():
        stored["objects"][name].save("now.json")
        now = json.loads(Path("now.json").read_text())
        assert list(breaks(json.loads(text), now)) == [], name
    assert stored["objects"]["graph"].labels == [1, 2, 3, 4, 7]
    assert stored["objects"]["trips"].labels == [(0, 0), (0, 1)]

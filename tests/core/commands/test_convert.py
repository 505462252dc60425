import ast

import pytest

from core.files.model_file import load_model


@pytest.mark.parametrize("suffix", [".dxf", ".CSV", ".xlsx"])
def test_out_and_in_again(corota, cases, tmp_path, suffix):
    source, between = cases / "space-star-dome.json", tmp_path / f"dome{suffix}"
    status, said, _ = corota("convert", source, between)
    assert status == 0 and "loads or analyses" in said
    status, said, _ = corota("convert", between, tmp_path / "dome.json")
    assert status == 0 and "A space model of 13 nodes and 24 members" in said
    before, after = (sorted(load_model(p).nodes.values()) for p in (source, tmp_path / "dome.json"))
    assert after == [pytest.approx(point) for point in before]


def test_a_script_of_the_chosen_analysis(corota, cases, tmp_path):
    source = cases / "plane-euler-column.json"
    status, said, _ = corota("convert", source, tmp_path / "s.py", "--analysis", "modes")
    assert status == 0 and "no linear buckling analysis" in said
    assert ast.parse((tmp_path / "s.py").read_bytes()).body


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["m.json", "m.ifc"], "must end in one of"),
        (["m.ifc", "m.json"], "m.ifc: the name must end in"),
        (["none.dxf", "m.json"], "no such file"),
        (["m.json", "m.json"], "would replace the input"),
        (["m.json", "none/m.dxf"], "there is no folder"),
        (["m.json", "m.json", "n.dxf"], "only tables"),
        (["m.json", "n.dxf", "--unit", "mm"], "--unit: it is only for reading"),
        (["m.json", "n.py", "--divisions", "0"], "--divisions"),
        (["m.json", "n.py", "--analysis", "x"], "no such analysis"),
        (["m.dxf", "n.json", "--merge", "nan"], "zero or a positive number"),
        (["broken.json", "n.dxf"], "there is no node"),
    ],
)
def test_wrong_requests(corota, cases, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    for name, case in (("m", "plane-toggle"), ("broken", "plane-misspelt-node")):
        (tmp_path / f"{name}.json").write_bytes((cases / f"{case}.json").read_bytes())
    status, _, complaint = corota("convert", *words)
    assert status == 2 and message in complaint
    assert sorted(path.name for path in tmp_path.iterdir()) == ["broken.json", "m.json"]

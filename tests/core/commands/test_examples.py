from core.files.model_file import load_model


def test_every_listed_example_can_be_copied(corota, tmp_path):
    listed = [line.split()[0] for line in corota("examples")[1].splitlines()]
    assert corota("examples", "all", "-o", tmp_path / "new")[0] == 0
    assert sorted(listed) == sorted(path.stem for path in (tmp_path / "new").iterdir())
    assert load_model(tmp_path / "new" / "lee-frame.json").dimension == 2


def test_a_changed_copy_is_not_overwritten(corota, tmp_path):
    (tmp_path / "lee-frame.json").write_text("mine")
    assert corota("examples", "lee-frame", "-o", tmp_path)[0] == 2
    assert (tmp_path / "lee-frame.json").read_text() == "mine"


def test_a_misspelt_example_gets_the_near_name(corota, tmp_path):
    status, _, errors = corota("examples", "lee-fame", "-o", tmp_path)
    assert (status, "did you mean lee-frame?" in errors) == (2, True)

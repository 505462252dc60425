"""The reference models, against the values and sources in cases/expected.json."""

import pytest

from core.analysis.run import solve
from core.errors import ModelError
from core.files.model_file import load_model
from core.results.summary import summary
from tests.frames import CASES, case
from tests.verification.checks import allowed_error, measured

EXPECTED = case("expected")


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_case(name):
    expected = EXPECTED[name]
    if expected.get("exit") == 2:
        with pytest.raises(ModelError) as error:
            load_model(CASES / f"{name}.json")
        assert all(word in str(error.value) for word in expected["names"])
        return
    model = load_model(CASES / f"{name}.json")
    results = {analysis: summary(solve(model, analysis)) for analysis in model.analyses}
    for result in results.values():
        assert result["status"] == ("stopped" if expected.get("exit") else "complete")
        assert all(word in result["message"] for word in expected.get("names", []))
        assert all(stage["imbalance"] < 1e-6 for stage in result.get("stages", []))
    for check in expected.get("checks", []):
        assert measured(check, results) == pytest.approx(check["is"], abs=allowed_error(check))

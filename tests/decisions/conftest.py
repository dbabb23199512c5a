import pytest


@pytest.fixture
def hazard_of(api, study):
    def hazard_of(analysis, **changes):
        chain = {"causes": [{"analysis": analysis.pk, "unit": "year"}]}
        body = {"study": study.pk, "name": "Derailment", "severity": "marginal", "chain": chain} | changes
        response = api.post("/api/v1/hazards/", body)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    return hazard_of

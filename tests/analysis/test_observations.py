import io

import pytest

from analysis.models import Observation
from tests.support import form_values


@pytest.fixture
def post(api):
    def post(analysis, key="k", **given):
        count = {} if "type" in given else {"type": "count", "occurrences": 3, "opportunities": 40, "unit": "year"}
        return api.post("/api/v1/observations/", {"analysis": analysis.pk, "event": "A", "key": key} | count | given)

    return post


def test_counts_update_the_prior_by_bayes_and_a_repeat_counts_once(known, post, work):
    analysis = known()
    assert [post(analysis).status_code for _ in range(2)] == [201, 200]
    assert post(analysis, occurrences=4).status_code == 409
    post(analysis, "other", occurrences=0, opportunities=50)
    posterior = (10 * 0.01 + 3) / (10 + 90)  # a beta prior worth ten years
    assert work().result["probability"] == pytest.approx(1 - (1 - posterior) * 0.98)


def test_a_count_updates_the_panel_s_prior(analysis, invitations, rate, post, work):
    rate(invitations[0], A="M", B="M")
    post(analysis)
    assert work().result["probability"] == pytest.approx(1 - (1 - 3.01 / 50) * 0.999)  # “moderate” is 0.001


def test_a_fault_is_evidence_until_it_is_cleared_whatever_the_order_of_arrival(known, post, work, pages):
    analysis = known()
    work()
    post(analysis, "1", type="present", at="2020-01-02T00:00Z")
    assert work().result["probability"] == 1
    post(analysis, "2", type="cleared", at="2020-01-01T00:00Z")
    assert work().result["probability"] == 1
    post(analysis, "3", type="cleared", at="2020-01-03T00:00Z")
    assert work().result["probability"] == pytest.approx(0.0298)
    chart = pages.get(f"/analyses/{analysis.pk}/observations/").context["history"]
    assert [row[-1] for row in chart.rows] == pytest.approx([0.0298, 1, 1, 0.0298])


@pytest.mark.parametrize(
    ("given", "place", "words"),
    [
        ({"occurrences": -1}, "occurrences", "not negative"),
        ({"occurrences": 41}, "occurrences", "cannot come from 40"),
        ({"opportunities": 0}, "opportunities", "above 0"),
        ({"event": "Z"}, "event", "Unknown event"),
        ({"unit": "train"}, "unit", "Mismatched units"),
        ({"at": "2999-01-01T00:00Z"}, "at", "future"),
    ],
)
def test_a_wrong_observation_is_refused(known, post, given, place, words):
    assert words in post(known(), **given).json()[place][0]
    assert not Observation.objects.exists()


def test_a_sheet_that_is_uploaded_twice_counts_once(known, api):
    address = f"/api/v1/analyses/{known().pk}/tables/observations/"
    sheet = b"Event;k;n;Unit;Date\nA;1;12,5;year;2020-03-01\nA;1;12,5;year;2020-03-01\n"
    for _ in range(2):
        response = api.post(address, {"file": io.BytesIO(sheet)}, format="multipart")
        assert response.status_code == 200, response.text
    assert list(Observation.objects.values_list("opportunities", flat=True)) == [12.5, 12.5]


def test_a_key_that_comes_again_with_another_time_is_not_taken_for_a_repeat(known, post):
    analysis = known()
    codes = [post(analysis, type="present", at=f"2020-01-0{day}T00:00Z").status_code for day in (1, 1, 9)]
    assert codes == [201, 200, 409]


def test_equal_counts_from_two_sources_both_count(known, api):
    address = f"/api/v1/analyses/{known().pk}/tables/observations/"
    for source in (b"Gang A", b"Gang B"):
        sheet = io.BytesIO(b"Event,k,n,Unit,Date,Source\nA,1,2,year,2020-03-01," + source)
        assert "1 new observation" in api.post(address, {"file": sheet}, format="multipart").json()["summary"]


def test_the_form_sent_twice_counts_once(known, pages):
    address = f"/analyses/{known().pk}/observations/"
    typed = form_values(pages.get(address).context["form"]) | {"event": "A"}
    assert [pages.post(address, typed).status_code for _ in range(2)] == [302, 302]
    assert Observation.objects.get().type == "present"

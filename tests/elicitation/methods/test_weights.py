import pytest

from elicitation.errors import InputError
from elicitation.methods.profiles import CRITERIA, Profile
from elicitation.methods.weights import weigh


def panel(**columns):
    rows = zip(*columns.values(), strict=True)
    return [Profile(code=f"E{n}", **dict(zip(columns, row, strict=True))) for n, row in enumerate(rows, start=1)]


def test_the_bands_of_service_and_age_have_their_published_edges():
    assert [e.scores["service_years"] for e in panel(service_years=[4.9, 5, 10, 15, 20, 21])] == [1, 2, 3, 4, 4, 5]
    assert [e.scores["age"] for e in panel(age=[29, 30, 40, 50, 60, 61])] == [1, 2, 3, 4, 4, 5]


def test_a_criterion_on_which_all_are_alike_counts_for_nothing():
    weighting = weigh(panel(position=["Manager", "Worker", "Worker"], age=[45, 45, 45]), list(CRITERIA))
    assert weighting.criteria == {"position": 1, "age": 0}
    assert list(weighting.weights.values()) == pytest.approx([4 / 6, 1 / 6, 1 / 6])


@pytest.mark.parametrize("criteria", [[], ["age"], ["education"]])
def test_experts_weigh_the_same_where_nothing_tells_them_apart(criteria):
    assert weigh(panel(age=[41, 42], position=["Director", "Worker"]), criteria).weights == {"E1": 0.5, "E2": 0.5}


def test_a_criterion_that_one_profile_lacks_is_left_out_with_a_warning():
    weighting = weigh(panel(position=["Manager", "Worker"], age=[25, None]), list(CRITERIA))
    assert weighting.weights == pytest.approx({"E1": 0.8, "E2": 0.2})
    assert weighting.warnings == ["Age does not count in the weights: not known for E2."]


def test_an_override_is_that_share_and_the_others_divide_the_rest():
    experts = panel(position=["Director", "Engineer", "Worker"], weight_override=[0.2, None, None])
    assert weigh(experts, ["position"]).weights == pytest.approx({"E1": 0.2, "E2": 0.6, "E3": 0.2})


def test_swapped_age_and_service_are_refused():
    with pytest.raises(InputError, match="swapped"):
        Profile.parse({"code": "E1", "age": 19, "service_years": 52})

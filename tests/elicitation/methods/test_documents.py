import pytest

from elicitation.errors import InputError
from elicitation.methods.documents import load_json
from elicitation.methods.profiles import Profile


def test_an_id_may_hold_a_non_breaking_space_but_no_line_break():
    assert Profile.parse({"code": "UIC\u00a0135"}).code == "UIC\u00a0135"
    with pytest.raises(InputError, match="line break"):
        Profile.parse({"code": "UIC\n135"})


def test_a_number_of_endless_digits_is_bad_input():
    with pytest.raises(InputError, match="too many digits"):
        load_json("9" * 5_000)

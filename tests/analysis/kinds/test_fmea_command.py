import pytest

from tests.support import CASES, PUBLIC, json_of, needs_public, rows_of

CROSSING = CASES / "crossing"
PAIRWISE = ("--pairwise", CROSSING / "pairwise.csv")
HEADER = "failure,severity,occurrence,detection\n"


@pytest.fixture
def rank(analyse, file):
    def rank(content, *options):
        outcome = analyse("fmea", file("sheet.csv", content), "--draws", 100, "--json", *options)
        assert outcome.code == 0, outcome.err
        return outcome.result

    return rank


def column(result, key):
    return [row.get(key) for row in result["failures"].values()]


def test_table_6_gives_table_11_and_both_rankings_of_table_12(analyse):
    result = analyse("fmea", CROSSING / "published-table-6.csv", *PAIRWISE, "--json").result
    printed = rows_of(CROSSING / "published-tables-11-12.csv")
    assert column(result, "closeness") == pytest.approx([float(row["closeness_ahp"]) for row in printed], abs=1e-4)
    assert column(result, "rank") == [int(row["rank_ahp"]) for row in printed]
    assert column(result, "rank_equal") == [int(row["rank_equal"]) for row in printed]


def test_the_ratings_give_the_expected_ranking(analyse):
    result, expected = (
        analyse("fmea", CROSSING / "ratings.csv", *PAIRWISE, "--json").result,
        json_of(CROSSING / "expected.json"),
    )
    assert result["weights"] == pytest.approx(expected["weights"])
    assert result["consistency_ratio"] == pytest.approx(expected["consistency_ratio"])
    assert column(result, "closeness") == pytest.approx(column(expected, "closeness"), rel=1e-9)
    assert column(result, "rank") == column(expected, "rank")


@pytest.mark.parametrize(
    ("rows", "ranks", "closeness"),
    [
        ("a,5,5,5", [1], [None]),
        ("a,M,M,L\na,M,M,L", [1, 1], [None, None]),
        ("a,9,2,2\nb,9,2,2\nc,1,2,2", [1, 1, 3], [0, 0, 1]),
        ("a,2,0,7\nb,4,0,7\nc,8,0,7", [3, 2, 1], [1, 2 / 3, 0]),
        ("a,2,2,2\nb,9,,9\nc,4,4,4\nd,n/a,1,1", [2, None, 1, None], [1, None, 0, None]),
    ],
    ids=["one failure", "identical", "a tie", "a zero and a constant column", "skipped"],
)
def test_degenerate_sheets_give_a_right_answer(rank, rows, ranks, closeness):
    result = rank(HEADER + rows)
    assert (column(result, "rank"), column(result, "closeness")) == (ranks, pytest.approx(closeness))


def test_the_rpn_is_the_product_of_the_mean_scores_of_those_who_answered(rank):
    result = rank("No.;Failure mode;Expert;Sev;O;Detection (D)\n7;Lamp;A;8;2;3\n;;B;6;;4\n9;Boom;A;1;1;1")
    assert (list(result["failures"]), column(result, "rpn")) == (["7", "9"], [7 * 2 * 3.5, 1])


def test_a_scale_on_which_high_is_good_is_mirrored(rank):
    result = rank(HEADER + "a,5,5,9\nb,5,5,2", "--high-is-good", "detection")
    assert (column(result, "rpn"), column(result, "rank"), column(result, "rank_chen")) == ([50, 225], [2, 1], [2, 1])


def test_experts_count_by_their_weights_when_profiles_are_given(rank, file):
    experts = file("experts.csv", "expert,position\nA,Manager\nB,Worker")
    result = rank("id,expert,severity\n1,A,VH\n1,B,L\n2,A,L", "--experts", experts)
    assert result["failures"]["1"]["pooled"] == [pytest.approx([0, 0.8 + 0.2 * 0.25, 1])]


def test_a_matrix_of_two_or_of_twelve_names_the_criteria(rank, file):
    two = rank(HEADER + "a,2,3,9\nb,4,1,1", "--pairwise", file("two.csv", ";S;Occurrence\nS;1;3\nOccurrence;0,33;1"))
    assert (two["weights"], two["consistency_ratio"]) == (pytest.approx({"severity": 0.75, "occurrence": 0.25}), 0)
    names = [f"c{n}" for n in range(1, 13)]
    upper = [f"c{i}," + ",".join(f"{i}/{j}" * (j >= i) for j in range(1, 13)) for i in range(1, 13)]
    sheet = f"failure,{','.join(names)}\na{',H' * 12}\nb{',L' * 12}"
    twelve = rank(sheet, "--pairwise", file("twelve.csv", "\n".join(["," + ",".join(names), *upper])))
    assert (list(twelve["weights"].values()), column(twelve, "rank")) == (
        pytest.approx([n / 78 for n in range(1, 13)]),
        [1, 2],
    )


def test_ratings_can_come_with_a_column_for_each_expert(rank, file):
    ratings = file("r.csv", "Id,Criterion,Ann,Bo\n1,Severity,L,L\n,occurrence,L,M\n2,severity,H,VH\n2,occurrence,H,")
    assert column(rank("id,failure\n1,Lamp\n2,Boom", "--ratings", ratings), "rank") == [2, 1]


def test_the_most_severe_failure_is_flagged_whatever_its_rank(rank):
    result = rank(HEADER + "grave,10,1,1\ncommon,6,9,9")
    assert (column(result, "rank"), column(result, "severe")) == ([2, 1], [True, False])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEADER + "a,5,5,5\nb,55,5,x\nc,4,4,4\nd,3,3,3", ["row 3, column B (severity): 55 lies outside", "column D"]),
        (HEADER + "a,H,M,L\nb,7,M,L\nc,L,L,L", ["row 3, column B", "in words"]),
        ("id," + HEADER + "1,a,5,5,5\n1,b,5,5,5", ["row 3", "Duplicate id: “1”"]),
        ("failure,S,O,D,S,O,D\na,1,2,3,4,5,6", ["could be column B (S) or E (S)"]),
        ("failure,severity,detection %\na,3,80\nb,4,95", ["whether high is good or bad"]),
        ("id,expert,severity\n1,A,H\n1,A,L", ["row 3", "already rated this, as “H”"]),
        ("failure,cause\na,b", ["no scores"]),
        (HEADER, ["no rows"]),
    ],
)
def test_a_bad_or_doubtful_sheet_is_refused(analyse, file, content, words):
    outcome = analyse("fmea", file("sheet.csv", content))
    assert outcome.code == 2
    assert all(word in outcome.err for word in ["sheet.csv", *words]), outcome.err


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (",S,O\nS,1,3\nO,3,1", "not the reciprocal"),
        (",S,O\nS,2,3\nO,1/3,1", "must be 1"),
        (",S,O\nS,1,0\nO,,1", "not a ratio"),
        (",S,O\nS,1,\nO,,1", "not compared"),
        (",S,O,D\nS,1,3,2\nO,1/3,1,1", "not square"),
    ],
)
def test_a_bad_matrix_is_refused(analyse, file, matrix, words):
    assert words in analyse("fmea", CROSSING / "ratings.csv", "--pairwise", file("m.csv", matrix)).err


@needs_public
def test_the_ecvt_worksheet_gives_its_own_rpn_column(analyse):
    sheet = PUBLIC / "worksheets" / "ecvt.csv"
    result = analyse("fmea", sheet, "--json").result
    assert {id_: row["rpn"] for id_, row in result["failures"].items()} == {
        r["ID"]: int(r["RPN"]) for r in rows_of(sheet)
    }

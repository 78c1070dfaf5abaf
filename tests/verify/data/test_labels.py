import numpy as np
import pandas as pd
import pytest
from scipy import special

import verify
from bounds import InputError

TABLE = pd.DataFrame(
    {"x": [0, 9, 0.5, 9.5], "by": list("abab"), "se": [1, 3, 0.5, 9], "counts": [1, 5, 2, 1]},
    index=list("wxyz"),
)
WIDE = pd.DataFrame({"near": [0.0, 2, 1], "far": [0.0, 7, 3]})


def pvalue(x, **options):
    return verify.mixture_test(x, sigma=1, test="variance", **options).pvalue


def test_groups_of_a_sorted_series_against_the_closed_form():
    result = verify.mixture_test(TABLE.x.sort_values(), by=TABLE.by, sigma=1)
    assert result.pvalue == pytest.approx([special.erfc(0.25)] * 2, rel=1e-5)


@pytest.mark.parametrize("name", ["by", "se", "counts"])
@pytest.mark.parametrize("frame", [False, True])
def test_the_order_of_labelled_values_changes_nothing(name, frame):
    x, other = (TABLE[["x"]], TABLE[[name]]) if frame else (TABLE.x, TABLE[name])
    expected = pvalue(TABLE.x.to_numpy(), **{name: TABLE[name].to_numpy()})
    assert pvalue(x, **{name: other[::-1]}) == pytest.approx(expected, abs=0)


def test_a_subset_takes_its_own_labels():
    assert pvalue(TABLE.x[1:], se=TABLE.se) == pvalue([9, 0.5, 9.5], se=[3, 0.5, 9])


def test_labelled_columns_beside_a_plain_one_are_paired_with_each_other():
    x, counts, se = (TABLE[name].to_numpy() for name in ("x", "counts", "se"))
    assert pvalue(x, counts=TABLE.counts, se=TABLE.se[::-1]) == pvalue(x, counts=counts, se=se)


@pytest.mark.parametrize(
    ("se", "same"),
    [
        ((WIDE + 1).iloc[::-1, ::-1], WIDE.to_numpy() + 1),
        (pd.Series({"far": 4, "near": 2}), [2, 4]),
        (pd.Series({2: 5, 1: 4, 0: 1}), [[1], [4], [5]]),
    ],
)
def test_a_frame_is_paired_by_rows_and_by_columns(se, same):
    np.testing.assert_equal(pvalue(WIDE, se=se, axis=0), pvalue(WIDE.to_numpy(), se=same, axis=0))


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        (list("wxyq"), "lacks the label z"),
        (list("wxyzz"), "repeated labels"),
        (pd.MultiIndex.from_product([[1, 2], [3, 4]]), "lacks the label w"),
    ],
)
def test_labels_that_do_not_pair_are_refused(index, cause):
    with pytest.raises(InputError, match=f"{cause}.*to_numpy"):
        pvalue(TABLE.x, se=pd.Series(1.0, index))


def test_a_missing_label_of_two_parts_is_named_plainly():
    x = TABLE.x.set_axis(pd.MultiIndex.from_product([[1, 2], ["p", "q"]]))
    with pytest.raises(InputError, match="lacks the label 1, p, so"):
        pvalue(x, se=1 + x.swaplevel())


def test_a_frame_names_its_samples():
    assert verify.mixture_test(WIDE, sigma=1, axis=0).groups == ("near", "far")
    assert verify.mixture_test(WIDE.T, sigma=1, axis=-1).groups == ("near", "far")
    with pytest.raises(InputError, match="must be one integer"):
        verify.mixture_test(WIDE, sigma=1, axis=(0, 1))

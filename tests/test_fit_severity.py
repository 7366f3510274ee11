import numpy as np
import pytest
from scipy import integrate, stats

import solvencia as sv

TRUTHS = {
    "exponential": stats.expon(scale=3),
    "gamma": stats.gamma(2, scale=3),
    "lognormal": stats.lognorm(0.8, scale=3),
    "weibull": stats.weibull_min(1.4, scale=3),
    "log-logistic": stats.fisk(4, scale=3),
    "pareto": stats.lomax(4, scale=9),
    "burr": stats.burr12(2.5, 2, scale=3),
}
each_family = pytest.mark.parametrize("family", TRUTHS)


def sample(family, size=1500):
    return TRUTHS[family].rvs(size, random_state=2)


@each_family
def test_likelihood_is_at_least_scipys(family):
    x, scipy_family = sample(family), TRUTHS[family].dist
    fit, theirs = sv.fit_severity(x, family), scipy_family(*scipy_family.fit(x, floc=0))
    assert fit.loglik == pytest.approx(fit.distribution.logpdf(x).sum())
    assert 0 <= fit.loglik - theirs.logpdf(x).sum() + 1e-8 < 1e-3
    assert fit.ks == pytest.approx(stats.kstest(x, fit.distribution.cdf).statistic)
    assert np.isnan(fit.p_value)


@each_family
@pytest.mark.parametrize("method", ["mle", "moments"])
def test_the_fit_is_the_same_in_any_unit(family, method):
    small, large = (
        sv.fit_severity(sample(family) * u, family, method=method) for u in (1e-3, 1e9)
    )
    assert large.distribution.ppf(0.99) == pytest.approx(
        1e12 * small.distribution.ppf(0.99), rel=1e-5
    )


@each_family
def test_moments_are_matched(family):
    x = sample(family)
    fit = sv.fit_severity(x, family, method="moments")
    for order in range(1, len(fit.parameters) + 1):
        assert fit.distribution.moment(order) == pytest.approx(
            np.mean(x**order), rel=1e-6
        )


@each_family
@pytest.mark.parametrize("method", ["mle", "moments"])
def test_truncated_and_censored_claims_give_back_the_truth(family, method):
    truth = TRUTHS[family]
    deductible, limit = truth.ppf([0.3, 0.95])
    x = truth.ppf(0.3 + 0.7 * (np.arange(7000) + 0.5) / 7000).clip(max=limit)
    fit = sv.fit_severity(x, family, deductible, limit, method=method)
    assert fit.distribution.ppf([0.5, 0.99]) == pytest.approx(
        truth.ppf([0.5, 0.99]), rel=0.01
    )
    assert fit.ks < 0.001


@each_family
def test_grouped_claims_give_back_the_truth(family):
    truth, edges = TRUTHS[family], [1, 2, 3, 4, 6, 8, np.inf]
    fit = sv.fit_severity(edges, family, 1, frequencies=1e5 * np.diff(truth.cdf(edges)))
    assert fit.distribution.ppf([0.5, 0.99]) == pytest.approx(
        truth.ppf([0.5, 0.99]), rel=1e-4
    )
    assert fit.p_value > 0.999


def test_grouped_moments_use_midpoints():
    fit = sv.fit_severity(
        [0, 2, 6], "exponential", method="moments", frequencies=[30, 10]
    )
    assert fit.distribution.mean() == pytest.approx(1.75)


def test_anderson_darling_is_its_integral():
    x = np.sort(sample("gamma", 30))
    fit = sv.fit_severity(x, "gamma")
    u = [0, *fit.distribution.cdf(x), 1]
    parts = [
        integrate.quad(lambda t, i=i: (i / 30 - t) ** 2 / t / (1 - t), u[i], u[i + 1])[
            0
        ]
        for i in range(31)
    ]
    assert fit.anderson_darling == pytest.approx(30 * sum(parts), rel=1e-6)


def test_the_bootstrap_p_value_allows_for_fitting():
    x = sample("weibull", 40)
    fit = sv.fit_severity(x, "exponential", bootstrap=300)
    theirs = stats.goodness_of_fit(
        stats.expon, x, known_params={"loc": 0}, statistic="ks", rng=0
    )
    assert fit.p_value == pytest.approx(theirs.pvalue, abs=0.03)
    assert fit.p_value < stats.kstest(x, fit.distribution.cdf).pvalue / 2


@pytest.mark.parametrize("method", ["mle", "moments"])
def test_a_family_with_no_estimate_raises(method):
    with pytest.raises(sv.FitError):
        sv.fit_severity(sample("gamma"), "pareto", method=method)


@pytest.mark.parametrize(
    "amounts, options, cause",
    [
        ([1, 2, 0], {}, r"amounts\[2\]"),
        ([1, 2, np.nan], {}, r"amounts\[2\]"),
        ([], {}, "empty"),
        ([4, 4, 4], {}, "different amounts"),
        ([1, 5, 9], {"deductible": 2}, "below the deductible"),
        ([0, 1], {"frequencies": [1, 2]}, "edges"),
    ],
)
def test_bad_amounts_are_refused(amounts, options, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.fit_severity(amounts, "gamma", **options)


@pytest.mark.parametrize("tail", ["gev", "generalised-pareto"])
def test_a_splice_is_a_proper_distribution_that_recovers_its_parts(tail):
    truth = sv.splice(stats.lognorm(0.7, 0.1), stats.genpareto(0.3, 3, 2), 3, 0.05)
    fit = sv.fit_spliced(truth.ppf((np.arange(20_000) + 0.5) / 20_000), 3, tail)
    whole = fit.distribution
    for power, expected in [(0, 1), (1, whole.mean())]:
        parts = [
            integrate.quad(lambda x, p=power: x**p * whole.pdf(x), *r)[0]
            for r in [(0, 3), (3, np.inf)]
        ]
        assert sum(parts) == pytest.approx(expected, rel=1e-6)
    assert whole.cdf(whole.ppf([0.1, 0.95, 0.999])) == pytest.approx([0.1, 0.95, 0.999])
    assert fit.tail_index == pytest.approx(0.3, abs=0.02)
    assert fit.body.args == pytest.approx((0.7, 0.1, 1), abs=0.01)


@pytest.mark.parametrize(
    "shape, missing", [(1.4, "finite variance"), (0.7, "finite mean")]
)
def test_a_tail_without_moments_is_reported(shape, missing):
    x = stats.fisk(shape).ppf((np.arange(4000) + 0.5) / 4000)
    with pytest.warns(sv.AccuracyWarning, match=missing):
        fit = sv.fit_spliced(x, np.quantile(x, 0.9))
    assert fit.distribution.var() == np.inf


def test_a_thin_tail_sample_is_refused():
    x = sample("lognormal", 10_000)
    with pytest.raises(sv.FitError, match="leaves 3 "):
        sv.fit_spliced(x, np.quantile(x, 0.9997))


def test_fits_to_the_real_claims(real_data):
    claims = sv.read_claims(real_data / "unr-claims-2023.xlsx")
    x = sv.adjust(claims, sv.cer(decimals=4), 45, "2024-02-12")["adjusted"]
    assert sv.fit_severity(x, "lognormal", method="moments").ks == pytest.approx(
        0.136, abs=5e-4
    )
    assert sv.fit_severity(x, "log-logistic").ks == pytest.approx(0.032, abs=5e-4)

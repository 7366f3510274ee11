"""From a claims file to a solvency report."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from solvencia.errors import InputError
from solvencia.fit.empirical import MOST_VALUES, distinct_amounts, empirical
from solvencia.loss.aggregate import AggregateLoss
from solvencia.messages import Language, Note, note
from solvencia.paths import data_path
from solvencia.read.frequencies import read_exposure
from solvencia.report import fits
from solvencia.report.claims import load_claims
from solvencia.report.document import Report
from solvencia.report.frequency import choose_frequency
from solvencia.report.margins import Margins, drivers, years_to_simulate
from solvencia.report.options import ReportOptions
from solvencia.report.record import noting_accuracy, provenance
from solvencia.report.solvency_pages import SolvencyPages


def solvency_report(
    claims: str | Path, *, progress: Callable[[str], None] | None = None, **options: Any
) -> Report:
    """The analysis behind `solvencia report`; `options` are its flags, with underscores.

    The result has `results` (what `results.json` holds), `sections` to show in a
    notebook, and `write(folder)`.

    Examples
    --------
    >>> from solvencia import data_path
    >>> path = data_path("synthetic-claims.csv")
    >>> report = solvency_report(path, index="cer", bootstrap=0, simulated_years=0)
    >>> report.results["headline"]["method"]
    'exact'
    """
    chosen, path = ReportOptions(**options), Path(claims)
    say, warnings = Language(chosen.lang), list[Note]()

    def step(name: str) -> Any:
        if progress:
            progress(say(name))
        return noting_accuracy(name, warnings)

    with step("step_read"):
        history = (
            read_exposure(chosen.exposure, chosen.decimal) if chosen.exposure else None
        )
        data = load_claims(path, chosen, warnings)
        amounts, results = data.amounts, data.results
        frequency = choose_frequency(
            len(amounts), data.years, history, chosen, warnings
        )
        years = years_to_simulate(frequency.counts, chosen, warnings)
        results["counts"] = frequency.describe()

    with step("step_fit"):
        fitted, failed = fits.fit_severities(amounts)
        values, frequencies = distinct_amounts(amounts)
        results["severity_fits"] = fits.severity_rows(fitted, amounts)
        results["count_fits"] = fits.monthly_count_rows(results)
        severities = {"empirical": empirical(values, frequencies)}
        for fit in fitted:
            if AggregateLoss(frequency.counts, fit.distribution).mean() < float("inf"):
                severities[fit.family] = fit.distribution
            else:
                warnings.append(note("warn_no_mean", family=note(fit.family)))
        if fitted and results["severity_fits"][1]["sd"] == float("inf"):
            warnings.append(note("warn_heavy_tail", family=note(fitted[0].family)))
        if chosen.severity not in severities:
            raise InputError(
                f"{chosen.severity} has no fit with a finite mean on these claims; set "
                f"--severity to one of {', '.join(severities)}"
            )
        notes = [note("fit_none", family=note(family)) for family in failed]
        if len(amounts) > fits.MOST_FITTED_ONE_BY_ONE:
            notes.append(note("fit_grouped"))
        if len(values) < len(amounts) > MOST_VALUES:
            notes.append(note("fit_merged", count=len(values)))

    study = Margins(frequency, severities, chosen)
    with step("step_margins"):
        results["headline"] = study.headline()
        results["margins"] = study.by_model(years)
        results["simulated_years"] = years
        ratios = [row["variance"] / row["mean"] for row in results["count_fits"]]
        results["sensitivity"] = study.by_variance(max(ratios, default=None))
        results["drivers"] = drivers(results)
        results["reinsurance"] = study.by_priority(amounts)
    with step("step_bootstrap"):
        results["bootstrap"] = study.bootstrap(values, frequencies)
    with step("step_survival"):
        results["survival"] = study.survival(values, frequencies)

    files = {"claims": path} | chosen.files
    if chosen.index == "cer":
        files.setdefault("cer_rates", data_path("cpi-monthly.csv"))
    results["notes"] = [say.text(item) for item in data.notes + notes]
    results["warnings"] = [say.text(item) for item in warnings]
    results |= provenance(asdict(chosen), files)
    pages = SolvencyPages(results, say, amounts, fitted)
    title = say("solvency_title", file=path.name)
    return Report(
        title, say, results, pages.sections(data.notes, notes), list(files.values())
    )

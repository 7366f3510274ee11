"""Rebuilds the derived files of this folder.

python data/derive.py              # the synthetic claims
python data/derive.py WORKBOOK     # also the summaries of the UNR workbook
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import solvencia as sv


def unr_summaries(workbook: Path) -> dict[str, Any]:
    claims = sv.read_claims(workbook)
    return sv.summarise_claims(sv.adjust(claims, sv.cer(decimals=4), 45, "2024-02-12"))


def synthetic_claims() -> pd.DataFrame:
    """1,200 made-up claims of 2023: log-logistic in real terms, inflated by the CER."""
    rng = np.random.default_rng(2023)
    days = np.sort(rng.integers(365, size=1200))
    dates = pd.Timestamp("2023-01-01") + pd.to_timedelta(days, "D")
    prices = sv.cer()[dates].to_numpy() / sv.cer()["2023-01-01"]
    amounts = stats.fisk(3.5, scale=150_000).rvs(len(dates), rng) * prices
    return pd.DataFrame(
        {"date": dates, "amount": amounts.round(2), "origin": "synthetic"}
    )


if __name__ == "__main__":
    folder = Path(__file__).parent
    synthetic_claims().to_csv(folder / "synthetic-claims.csv", index=False)
    if len(sys.argv) > 1:
        text = json.dumps(unr_summaries(Path(sys.argv[1])), indent=1)
        (folder / "unr-summaries.json").write_text(text + "\n")

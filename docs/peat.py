"""Print the table of creep.md on the peat embankment, from the repository's root: python -m docs.peat"""

import numpy as np

from softsettle.case.reader import load_case
from verification.check import ROOT
from verification.creep import peat_column, peat_columns_over_cv
from verification.jobs import finished, read
from verification.outside import PLATE, public_data


def main():
    plate = np.genfromtxt(public_data(PLATE), delimiter=",", names=True, encoding="utf-8-sig")

    def miss(result):
        return read(result, "plate.settlement_m", plate["day"]) - plate["settlement_m"]

    weights, results = peat_columns_over_cv()
    rows = {
        "The section, as given": miss(finished(load_case(ROOT / "cases" / "peat_as_given.toml"))),
        "A column at the plate, as given": miss(finished(peat_column())),
        "That column's mean over the scatter of cv": weights @ [miss(result) for result in results],
    }
    print("| Analysis | Misfit, RMS | Mean excess | At the last reading |\n|---|---|---|---|")
    for name, excess in rows.items():
        print(
            f"| {name} | {np.sqrt(np.mean(excess**2)):.2f} m | {excess.mean():.2f} m | {excess[-1]:.2f} m |"
        )


if __name__ == "__main__":
    main()

"""Names and phrases that the sections share."""

from dutycast.analyses.equilibrium.result import LEVEL, CorrectionModel, EquationName, EquilibriumTest
from dutycast.presentation.sections import Cell
from dutycast.wording import number

EQUATION_TITLES: dict[EquationName, str] = {
    "autoregression": "Error's autoregression",
    "error_correction": "Error-correction equation",
}


def p_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def p_cell(test: EquilibriumTest) -> Cell:
    return Cell(value=test.p_value, strong=test.p_value <= LEVEL)


def span_text(periods: float | None, unit: str) -> str:
    return "Never closes" if periods is None else f"{number(periods, 2)} {unit}s"


def regime_names(model: CorrectionModel) -> tuple[str, str]:
    if model.unit_root:
        return "Correction on" if model.regimes[0].adjustment.value < 0 else "Unrestricted", "Correction off"
    return "Faster correction", "Slower correction"

"""The result of an evaluation, which prints as text or JSON."""

from dataclasses import dataclass
from typing import Any

from onoma.evaluation.metrics import Estimate

_LABELS = {
    "acc": "ACC (top-1)",
    "mean_f": "mean F",
    "mrr": "MRR",
    "map_ref": "MAP_ref",
    "map_10": "MAP_10",
    "map_sys": "MAP_sys",
    "levenshtein": "Levenshtein",
    "cer": "CER",
}


@dataclass(frozen=True)
class Scores:
    names: int
    loose: dict[str, Estimate]
    strict: dict[str, Estimate]

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"names": self.names}
        for comparison, metrics in (("loose", self.loose), ("strict", self.strict)):
            fields[comparison] = {
                metric: {part: round(number, 6) for part, number in estimate._asdict().items()}
                for metric, estimate in metrics.items()
            }
        return fields


@dataclass(frozen=True)
class Report:
    signature: str
    """What it takes to get the same figures again."""
    overall: Scores
    in_lexicon: Scores
    """Names with a reference whose words the model's lexicon all holds."""
    outside_lexicon: Scores
    calibration_error: float | None
    """Of the top candidate's confidence; None for another system's output."""
    right_when_sure: float | None = None
    """The accuracy of first spellings with a confidence of 0.8 or more; None if there are none."""

    def to_dict(self) -> dict[str, Any]:
        error = self.calibration_error
        return {
            "signature": self.signature,
            **self.overall.to_dict(),
            "in_lexicon": self.in_lexicon.to_dict(),
            "outside_lexicon": self.outside_lexicon.to_dict(),
            "calibration_error": None if error is None else round(error, 6),
            "right_when_sure": self.right_when_sure and round(self.right_when_sure, 6),
        }

    def __str__(self) -> str:
        lines = [
            f"{f'{self.overall.names} names':14}{'loose [95% interval]':28}strict [95% interval]"
        ]
        for metric, loose in self.overall.loose.items():
            label = _LABELS.get(metric, metric.replace("_", "-"))
            lines.append(f"{label:14}{_written(loose):28}{_written(self.overall.strict[metric])}")
        lines.append("")
        for where, part in (("in", self.in_lexicon), ("outside", self.outside_lexicon)):
            accuracy = f", loose ACC {_written(part.loose['acc'])}" if part.names else ""
            lines.append(f"{where} the lexicon: {part.names} names{accuracy}")
        if self.calibration_error is not None:
            lines.append(f"expected calibration error: {self.calibration_error:.4f}")
        if self.right_when_sure is not None:
            lines.append(f"right when sure: {self.right_when_sure:.4f}")
        return "\n".join([*lines, self.signature])


def _written(estimate: Estimate) -> str:
    return f"{estimate.value:.4f} [{estimate.low:.4f}, {estimate.high:.4f}]"

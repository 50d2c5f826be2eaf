"""The `[network]` and `[training]` sections of a recipe. See docs/recipes.md."""

from typing import Annotated, Literal

from msgspec import Meta

from onoma.language.settings import Settings

Count = Annotated[int, Meta(ge=1)]
Share = Annotated[float, Meta(ge=0, le=1)]
Positive = Annotated[float, Meta(gt=0)]

Task = Literal["forward", "channel", "backwards", "reading"]


class NetworkSettings(Settings, frozen=True):
    width: Count = 128
    feedforward: Count = 384
    heads: Count = 4
    encoder_layers: Count = 3
    decoder_layers: Count = 2

    def __post_init__(self) -> None:
        if self.width % self.heads:
            raise ValueError("width must be a multiple of heads")


class TrainingSettings(Settings, frozen=True):
    epochs: Positive = 60
    batch_size: Count = 256
    accumulate: Count = 1
    learning_rate: Positive = 6e-3
    weight_decay: Share = 0.1
    dropout: Annotated[float, Meta(ge=0, lt=1)] = 0.15
    precision: Literal["auto", "bf16", "fp16", "fp32"] = "auto"
    threads: Count | None = None
    count_power: Share = 0.5
    """A pair is drawn in proportion to its count raised to this power."""
    tasks: dict[Task, Positive] = {}
    """The share of examples for each task; empty for forward and channel alone."""
    stream: tuple[str, ...] = ()
    """Further files of clean word pairs, kept on disk and never held in memory."""
    stream_share: Share = 0.5
    steps: Count | None = None
    """Overrides `epochs`. They are steps on the hardware that the run starts on."""
    evaluations: Count = 20
    average_best: Count = 3
    checkpoint_seconds: Positive = 60

    def __post_init__(self) -> None:
        if self.tasks and "forward" not in self.tasks:
            raise ValueError("tasks must include forward")

    @property
    def task_shares(self) -> dict[Task, float]:
        return self.tasks or {"forward": 0.6, "channel": 0.4}

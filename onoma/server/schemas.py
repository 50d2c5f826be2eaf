"""The bodies of requests and responses, as OpenAPI shows them."""

from typing import Annotated, Literal

from pydantic import AfterValidator, AliasChoices, BaseModel, ConfigDict, Field

from onoma.language.checks import check_name, check_texts
from onoma.language.countries import country_code
from onoma.language.parser import KINDS
from onoma.language.styles import STYLES
from onoma.matching.results import DuplicateGroup, ExplainedMatch, SearchResult
from onoma.mt import Change
from onoma.results import Explanation, Match, TaggedName

MAX_SENTENCE_LENGTH = 5000

Name = Annotated[str, AfterValidator(check_name), Field(description="Up to 200 characters")]
Sentence = Annotated[
    str, Field(max_length=MAX_SENTENCE_LENGTH), AfterValidator(lambda text: check_texts([text])[0])
]
Country = Annotated[str | None, AfterValidator(country_code)]
MatchKind = Annotated[
    Literal["person", "organization"] | None, Field(description="Default: estimated")
]
Nbest = Annotated[int, Field(ge=1, le=50)]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid")
    model: str | None = Field(None, description="One of /v1/models; default: the first")


class TransliterateRequest(Request):
    names: list[Name]
    nbest: Nbest = 5
    origin: Country = Field(None, description="A country's name or code, for all the names")
    origins: list[Country] | None = Field(None, description="Or one for each name")
    effort: Literal["best", "fast"] | None = None
    explain: bool = False
    kind: str | None = Field(None, description=f"{', '.join(KINDS)}; default: estimated")
    style: str | None = Field(None, description=f"{', '.join(STYLES)}; default: the first")
    consistent: bool = Field(False, description="One spelling for each word and origin")
    standard: str | None = Field(None, description="One of /v1/standards, to romanize by")


class Span(BaseModel):
    start: int
    end: int
    label: str = Field("", validation_alias=AliasChoices("label", "entity_group", "type"))


class TagRequest(Request):
    texts: list[Sentence]
    nbest: Nbest = 5
    spans: list[list[Span]] | None = Field(
        None, description="For each text, the names that your own recogniser found"
    )


class MatchRequest(Request):
    source: Name
    targets: list[Name]
    explain: bool = False
    kind: MatchKind = None


class SearchRequest(Request):
    queries: list[Name]
    names: list[Name] | None = Field(None, description="The list; default: the service's own")
    nbest: Nbest = 10
    threshold: float = Field(0, ge=0, le=1)
    explain: bool = False
    kind: MatchKind = None


class DuplicatesRequest(Request):
    names: list[Name]
    threshold: float = Field(0.5, ge=0, le=1)
    kind: MatchKind = None


class RepairRequest(Request):
    sources: list[Sentence]
    translations: list[Sentence]
    one_document: bool = True


class Spelling(BaseModel):
    text: str
    score: float
    confidence: float
    reading: str = ""
    explanation: list[Explanation] = []


class Spelled(BaseModel):
    source: str
    candidates: list[Spelling]
    model: str = Field("", description="The model that spelled it; under auto, maybe two or none")
    risk: float = Field(0, description="The chance that the first spelling is a wrong name")
    doubts: list[str] = Field([], description="With explain, why the risk is 0.2 or more")
    error: str = Field("", description="Under auto, that the standard does not cover its language")


class TransliterateResponse(BaseModel):
    results: list[Spelled]
    notices: list[str] = []


class Tagged(BaseModel):
    text: str
    names: list[TaggedName]


class TagResponse(BaseModel):
    results: list[Tagged]
    notices: list[str] = []


class MatchResponse(BaseModel):
    results: list[ExplainedMatch | Match]
    notices: list[str] = []


class SearchResponse(BaseModel):
    results: list[SearchResult]


class DuplicatesResponse(BaseModel):
    results: list[DuplicateGroup]
    notices: list[str] = []


class RepairResponse(BaseModel):
    class Repaired(BaseModel):
        text: str
        changes: list[Change]
        dropped: list[TaggedName]

    results: list[Repaired]
    notices: list[str] = []


class Problem(BaseModel):
    detail: str

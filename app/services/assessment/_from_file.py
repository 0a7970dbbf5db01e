"""From a file and a few options to the request for an assessment."""

from typing import Any

from pydantic import ValidationError

from app import limits
from app.imports.reader import read_file
from app.samples.wording import tidy
from app.schemas.assessments import (
    AssessmentRequest,
    Biology,
    Choices,
    FileAssessmentOptions,
    Stock,
)
from app.schemas.base import CENTIMETRES
from app.schemas.imports import ImportOptions, LabelledSample
from app.schemas.parsing import explain
from app.schemas.problems import Warnings
from app.schemas.samples import LengthSample


def request_from_file(
    data: bytes, file_name: str, options: FileAssessmentOptions
) -> AssessmentRequest:
    given = options.model_dump(exclude_unset=True)

    def part(schema: type[Biology | Choices | ImportOptions]) -> dict[str, Any]:
        return {name: getattr(options, name) for name in schema.model_fields if name in given}

    imported = read_file(data, ImportOptions(**part(ImportOptions) | {"unit": None}))
    unit, samples = options.unit or imported.unit, imported.samples
    assumed = any(notice.code == "unit_assumed" for notice in imported.warnings)
    warnings = Warnings(
        n for n in imported.warnings if not (options.unit and n.code == "unit_assumed")
    )
    if unit != imported.unit and not assumed:
        factor = CENTIMETRES[imported.unit] / CENTIMETRES[unit]
        samples = [_converted(each, factor) for each in samples]
        warnings.add(
            "unit_converted", f"The file's lengths were converted from {imported.unit} to {unit}."
        )
    stock = Stock(
        name=options.name or file_name[: limits.TEXT] or "stock",
        unit=unit,
        samples=samples,
        import_warnings=warnings[:100],
        **part(Biology),
    )
    # Whoever names the groups wants those groups.
    pool = {"pool": "none"} if options.group_by else {}
    return AssessmentRequest(stocks=[stock], **pool | part(Choices))


def _converted(each: LabelledSample, factor: float) -> LabelledSample:
    sample = each.sample
    scaled = sample.model_dump(exclude_unset=True) | {
        "lengths": [tidy(length * factor) for length in sample.lengths],
        "class_width": sample.class_width and tidy(sample.class_width * factor),
    }
    try:
        return LabelledSample(labels=each.labels, sample=LengthSample(**scaled))
    except ValidationError as error:
        raise explain(error) from None

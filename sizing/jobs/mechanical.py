"""Adds the mechanical design to an assessment, with its checks, defaults and methods."""

from collections.abc import Iterator

from correlations import materials, two_phase, vibration
from sizing.case.case import CaseModel
from sizing.checks.criterion import Criterion
from sizing.checks.mechanical import mechanical_criteria
from sizing.input_names import the_choice
from sizing.mechanical.design import OWN_STRESS, Ratings, design_mechanical, fix_design, rate_mechanical
from sizing.mechanical.drum import PLATE
from sizing.mechanical.walls import wall_rule
from sizing.records import replace
from sizing.results.assessment import Assessment
from sizing.results.checks import Default, MethodUsed
from sizing.results.mechanical import Mechanical
from sizing.results.plant import Performance
from sizing.units import Kind, Measure, Phrase


def check_in_service(
    built: Mechanical, case: CaseModel, ratings: Ratings
) -> tuple[Mechanical, tuple[Criterion, ...]]:
    """The loads on a finished mechanical design, and their checks, at one point or at each of a batch."""
    fixed = fix_design(case, built)
    loaded = rate_mechanical(built, fixed, ratings)
    return loaded, mechanical_criteria(fixed, loaded)


def add_mechanical(assessment: Assessment) -> Assessment:
    """Designed for all its operating cases. At another point, the plant as designed is only checked."""
    others = (each.performance for each in assessment.operating_cases if each.performance)
    case, ratings = assessment.case, [assessment.performance, *others]
    designed = assessment.design_assessment
    if designed and designed.mechanical:
        design, criteria = check_in_service(designed.mechanical, case, ratings)
    elif new := design_mechanical(case, ratings):
        design, criteria = new, mechanical_criteria(case, new)
    else:
        return assessment
    return replace(
        assessment,
        mechanical=design,
        checks=(*assessment.checks, *(check for each in criteria if (check := each.at(0)))),
        defaults=(*assessment.defaults, *_defaults(case, design)),
        methods=(*assessment.methods, *_methods(case, design, assessment.performance)),
    )


def _defaults(case: CaseModel, design: Mechanical) -> Iterator[Default]:
    spec = case.mechanical
    used: dict[str, Measure | Phrase] = {
        "wall_rule": the_choice(spec.wall_rule),
        "frequency_margin": Measure(spec.frequency_margin, Kind.FRACTION),
    }
    if design.drums:
        used["max_downcomer_velocity"] = Measure(spec.max_downcomer_velocity, Kind.VELOCITY)
    for key, value in used.items():
        if key not in spec.model_fields_set:
            yield Default(f"mechanical.{key}", Phrase("{value}", value=value))
    drums = {each.name: each.drum for each in case.circuit if any(d.name == each.name for d in design.drums)}
    for key, kind in (("hold_up_time", Kind.DURATION), ("height", Kind.LENGTH), ("circulation", None)):
        names = [name for name, drum in drums.items() if key not in drum.model_fields_set]
        for name in names[:1] if len(names) == len(drums) else names:
            path = f"circuit.{'*' if len(names) == len(drums) > 1 else name}.drum.{key}"
            given = getattr(drums[name], key)
            yield Default(path, Phrase("{value}", value=Measure(given, kind) if kind else given))
    for key in ("tube_supports", "baffles"):
        if any(getattr(case.bank_spec(section), key) is None for section in case.tube_sections):
            yield Default(f"bank.{key}", Phrase("as many as each bank needs"))


def _methods(case: CaseModel, design: Mechanical, performance: Performance[float]) -> Iterator[MethodUsed]:
    rule = wall_rule(case)
    parts = "Drum, header and pipe walls" if design.drums else "Header walls"
    yield MethodUsed(parts, f"{rule.shell_source}, at assumed proportions")
    bases = {
        grade: basis
        for each, section in zip(design.sections, performance.sections, strict=True)
        if section.bank
        for grade, basis in (
            (section.bank.tube_material, each.stress_basis),
            (each.headers.material, each.headers.stress_basis),
        )
        if basis != OWN_STRESS
    }
    bases |= {PLATE.name: PLATE.stress_basis} if design.drums else {}
    if european := [grade for grade, basis in bases.items() if basis == materials.EN_BASIS]:
        yield MethodUsed(f"Stress of {', '.join(european)}", materials.EN_SOURCE)
    if foreign := [grade for grade, basis in bases.items() if basis != rule.stress_basis]:
        yield MethodUsed(
            f"Mixed rules: {', '.join(foreign)}",
            f"The formula of {rule.name} with stresses from {bases[foreign[0]]}, which are not its own",
        )
    if design.drums:
        yield MethodUsed("Drum size", "Hold-up time, and Souders–Brown at an assumed 0.03 m/s (0.1 ft/s)")
        yield MethodUsed(
            "Natural circulation", f"Vertical tubes; void by {two_phase.VOID_SOURCE}; assumed fittings"
        )
    if design.drain:
        yield MethodUsed(
            "Condensate drain",
            "Manning's equation; fall, margins, pH and contact time assumed",
        )
    shedding = vibration.FREQUENCY_SOURCE
    correlated = {
        section.name: result.bank.geometry
        for section, result in zip(case.tube_sections, performance.sections, strict=True)
        if result.bank and case.bank_spec(section).strouhal_number is None
    }
    if correlated:
        shedding += f"; Strouhal number by {vibration.STROUHAL_SOURCE}"
    if beyond := [name for name, bank in correlated.items() if not vibration.strouhal_in_range(bank)]:
        shedding += f", extrapolated to the pitches of {', '.join(beyond)}"
    yield MethodUsed("Vortex shedding", shedding)
    yield MethodUsed("Fluid-elastic instability", vibration.FLUID_ELASTIC_SOURCE)

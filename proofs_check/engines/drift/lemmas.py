"""The survival lemma of a runtime proof, from whichever engine can prove it."""

from collections.abc import Iterator
from dataclasses import replace

from ....spec.errors import InputError
from ....spec.model import Model
from ....spec.scope import remembered
from ...claims.claims import SurvivalClaim, least_n
from ...claims.effort import Effort
from ...claims.flags import without_formulas
from ...claims.results import Evidence, Extent, decisive
from ...claims.runtime import BoundClaim
from ...claims.sizes import Sizes, at_least, line
from ...proofs.net import netted
from .. import gather

_WIDER_SECONDS = 30.0


def _wider(claim: BoundClaim) -> Iterator[tuple[Model, tuple[int, int], bool]]:
    """For a range with an end, some without that hold it: a model, μ's slope and offset, and whether μ has no end.

    Their proofs serve every size in a sweep, and are tested on pools of a moderate size.
    """
    if claim.endless or claim.following_n or not (own := line(claim.mus.low)):
        return
    model = replace(without_formulas(claim.instance(claim.ns.first())), n=least_n(claim.design, 4), mask=None)
    if model.select and claim.mus.low == claim.mus.high and not own[0]:
        yield model, (0, model.mu), False
    for slope, offset in () if model.select else ((0, model.parts.rule.least_mu(model)), (0, 1)):
        if all(own[0] * n + own[1] >= slope * n + offset for n in (claim.ns.first(), claim.ns.last() or 0)):
            yield replace(model, mu=1), (slope, offset), True


@remembered(256)
def _for_every_n(name: str, lemma: str, model: Model, form: tuple[int, int], endless: bool, effort: Effort) -> Evidence:
    (slope, offset), rays = form, endless and "divisions" in model.settings and not form[0]
    if rays:  # the lemma for any rays, whose least μ grows with their number
        offset, model = offset - 2 * (model.divisions - 1), replace(model, divisions=1)
    mu = at_least(lambda n: slope * n + offset) if slope else Sizes(max(offset, 1), None if endless else offset)
    try:
        return decisive(gather(SurvivalClaim(name, "", lemma, model, n="all", mu=mu, any_rays=rays), effort))
    except InputError as error:  # the user's rule was not asked to work at other sizes
        return Evidence("", "unknown", str(error))


@remembered(16)
def _decided(lemma: SurvivalClaim, effort: Effort) -> Evidence:
    return decisive(gather(lemma, effort))


def _as_lemma(claim: BoundClaim, lemma: str) -> SurvivalClaim:
    ranges = {"n": claim.ns, "mu": claim.mus, "reference": claim.reference, "any_rays": claim.any_rays}
    return claim.restated(SurvivalClaim, property=lemma, **ranges)


def by_definition(claim: BoundClaim, lemma: str, effort: Effort) -> Evidence:
    """For (G)SEMO, whose lemma is a reading of its definition."""
    reading = Evidence.of("drift", "proved", Extent(claim.range_text, "by the definition"))
    return decisive(netted(_as_lemma(claim, lemma), reading, effort))


def survival(claim: BoundClaim, lemma: str, effort: Effort) -> Evidence:
    """The evidence that decides it for the claim's whole range. Its verdict is `proved` if a solver gave it."""
    own = _as_lemma(claim, lemma)
    counted = own.is_by_score or (own.counts_copies and claim.design.select is None)  # that takes any range as it is
    hasty = replace(effort.within(min(effort.remaining / 2, _WIDER_SECONDS)), seeks_witness=False)
    wider = list(_wider(claim)) if not counted else []
    attempts = (_for_every_n(claim.id, lemma, model, form, endless, hasty) for model, form, endless in wider)
    general = next((each for each in attempts if each.verdict == "proved"), None)
    # A proof from the code has met real numbers at other sizes, so it is attacked at the claim's own too.
    if general and not (general.engine == "symbolic" and (effort.seeks_witness or general.extent.exact_arithmetic)):
        return decisive(netted(own, general, effort))
    found = _decided(replace(own, engines=["symbolic"] if general else []), effort)
    return replace(found, verdict="proved") if found.verdict == "bounded" and found.extent.by_proof else found

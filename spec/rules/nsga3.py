"""NSGA-III (Algorithms 2 and 3)."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ..choice import Chooser, First
from ..formulas import amount
from ..niching import LISTED_RAYS, by_niching, das_dennis, nearest_rays, ray_count, rays_near
from ..normalisation import nadir, normalised, translated
from ..rule import Algorithm, Contest, LayeredRule, Scores, counted
from ..vectors import Multiset


@dataclass(frozen=True)
class Niching(LayeredRule):
    """The emptiest niches around the Das-Dennis rays take turns."""

    divisions: int
    niching: str
    rays_from: str
    has_rays = True

    def settle(self, contest: Contest, choose: Chooser) -> Multiset:
        d = len(contest.pool[0].vector)
        # Given the divisions, niching leaves out the rays that no one is near. That changes no probability.
        few = self.divisions <= 2 if choose.lists else ray_count(d, self.divisions) <= LISTED_RAYS
        rays = das_dennis(d, self.divisions) if few else self.divisions
        return by_niching(*contest, choose, rays=rays, niching=self.niching, rays_from=self.rays_from)

    @staticmethod
    def least_mu(flags: Any) -> int:
        return 2 * ray_count(flags.objectives, flags.divisions)

    @staticmethod
    def described(flags: Any) -> list[str]:
        parts = [f"{amount(flags.divisions)} {'divisions' if flags.divisions > 1 else 'division'}"]
        if flags.niching != "closest":
            parts.append(f"{flags.niching} niching")
        if flags.rays_from != "worst":
            parts.append(f"rays from the {flags.rays_from} corner")
        return parts

    def scores(self, contest: Contest, kept: Collection[int]) -> Scores:
        vectors = [member.vector for member in contest.pool]
        selected = [*contest.certain, *contest.layer]
        d = len(vectors[0])
        points = translated(vectors, self.rays_from)
        scale = nadir([points[member.vector] for member in selected], tuple(map(max, zip(*points.values()))), First())
        values = []
        scaled = [normalised(points[member.vector], scale) for member in selected]
        few = ray_count(d, self.divisions) <= LISTED_RAYS
        rays = (
            das_dennis(d, self.divisions) if few else rays_near((*filter(any, scaled),) or ((1,) * d,), self.divisions)
        )
        for member in selected:
            distance, nearest = nearest_rays(normalised(points[member.vector], scale), rays)
            values.append((member, ["any" if len(nearest) > 3 else " or ".join(str(i + 1) for i in nearest), distance]))
        pick, sign = (min, 1) if self.rays_from == "worst" else (max, -1)
        corner = tuple(map(pick, zip(*vectors)))
        lines = tuple((corner, tuple(c + sign * r * (s or 1) for c, r, s in zip(corner, ray, scale))) for ray in rays)
        reason = (
            f"The emptiest niches take turns at the {counted(contest.places, 'place')} left, each giving its closest"
        )
        reason += " candidate if it is empty, and else any." if self.niching == "original" else " candidate."
        return Scores(reason, "ray, distance²", values, lines)


NSGA3 = Algorithm("NSGA-III", Niching, steady_state=False)

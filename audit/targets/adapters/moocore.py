"""moocore. Beyond three objectives our own hypervolume is also moocore's, so there it is held against itself."""

from typing import Any


def ranks(objectives: Any) -> Any:
    import moocore

    return moocore.pareto_rank(objectives)


def front(objectives: Any) -> Any:
    import moocore

    return moocore.is_nondominated(objectives)


def hypervolume(objectives: Any, reference: Any) -> Any:
    import moocore

    return moocore.hypervolume(objectives, ref=reference)


def contributions(objectives: Any, reference: Any) -> Any:
    import moocore

    return moocore.hv_contributions(objectives, ref=reference)

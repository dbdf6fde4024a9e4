"""Further kinds of simulated day, made as those of `real_days` are."""

from dataclasses import replace

from support import real_days
from support.real_days import _arrow, _drawn, _finish, _free_stations, _Site, _traverse, _utm


def closing_shots(seed, blunder=None):
    """Free stations on nails, with a hand-held pole. Each shoots back to its first nail half-way, and at its end."""
    site = _free_stations(_Site(seed, lean=_drawn(seed, 0.003, 0.008)), (30, 70), 20, "pole")
    for setup in site.setups:
        setup.shots.insert(len(setup.shots) - 4, replace(setup.shots[0]))
        setup.shots.append(replace(setup.shots[0]))
    return _finish(site, blunder)


def corridor(seed, blunder=None):
    """Six free stations along a corridor, each on the wall targets behind and ahead. Only the ends have control."""
    site = _Site(seed, sigma_control=(0.002, 0.002))
    heading, rings = _arrow(1, site.turn()), []
    for step in range(7):
        is_end = step in (0, 6)
        places = (heading * complex(30 * step + site.rng.uniform(-6, 6), side) for side in (-8, 1, 8))
        names = [f"{'K' if is_end else 'T'}{3 * step + n}" for n in (1, 2, 3)]
        rings.append([site.mark(*mark, 2.0, control=is_end) for mark in zip(names, places, strict=True)])
    for step in range(6):
        stand = site.mark(f"S{step + 1}", heading * complex(30 * step + 15, site.rng.uniform(-3, 3)))
        site.detail(site.set_up(stand, rings[step] + rings[step + 1], "wall", centred=False), 4, 3, 15)
    return _finish(site, blunder)


def fitted_traverse(seed, blunder=None):
    """A traverse between two known points, with no backsight at either."""
    site = _traverse(_Site(seed), 4, (60, 150), "closed")
    del site.setups[0].shots[0], site.setups[-1].shots[1]
    return _finish(site, blunder)


def long_traverse(seed, blunder=None):
    """A closed traverse of 14 new stations and about 2 km."""
    return _finish(_traverse(_Site(seed), 14, (90, 180), "closed", backsight=(200, 400)), blunder)


def town_traverse(seed, blunder=None):
    """A closed traverse with legs of 15 to 40 m, to a hand-held pole."""
    site = _Site(seed, centring=0.002, lean=_drawn(seed, 0.003, 0.006))
    return _finish(_traverse(site, 4, (15, 40), "closed", backsight=(40, 90), reach=(3, 25), mount="pole"), blunder)


def traverse_on_spires(seed, blunder=None):
    """A closed traverse that is oriented at both ends on spires, which give no distance."""
    site = _traverse(_Site(seed), 4, (60, 150), "closed", backsight=(800, 2000))
    site.setups[0].shots[0].mount = site.setups[-1].shots[1].mount = "spire"
    return _finish(site, blunder)


def quarry(seed, blunder=None):
    """Two free stations in UTM as stated, on five points 150 to 400 m away and up to 120 m above."""
    site = _utm(seed, stated=True)
    rim = site.ring(5, 150, 400, rises=(20.0, 120.0))
    for n in (1, 2):
        stand = site.mark(f"S{n}", _arrow(site.rng.uniform(20, 60), site.turn()))
        site.detail(site.set_up(stand, rim, "tripod", centred=False), 8, 30, 150, rises=(0.0, 60.0))
    return _finish(site, blunder)


def three_points(seed, blunder=None):
    """One free station on three points that lie in any direction, 20 to 150 m away."""
    site = _Site(seed, sigma_control=(0.005, 0.005))
    control = [site.mark(f"K{n}", _arrow(site.rng.uniform(20, 150), site.turn()), control=True) for n in (1, 2, 3, 4)]
    site.detail(site.set_up(site.mark("S1", 0j), control[:3], "pole", centred=False), 8, 5, 60)
    return _finish(site, blunder)


OWN_KINDS = (
    three_points,
    closing_shots,
    corridor,
    fitted_traverse,
    long_traverse,
    town_traverse,
    traverse_on_spires,
    quarry,
)
KINDS = real_days.KINDS | {kind.__name__: kind for kind in OWN_KINDS}
# Their scale is wrong, so they are no good days.
UNSTATED = {"utm_unstated", "utm_traverse_unstated", "loop_on_spires"}
# Nothing closes them, or only two points hold them.
OPEN = {"one_backsight", "open_traverse", "fitted_traverse"}
# Their checks are weak, or their middle is less precise than the tolerance.
WEAK = OPEN | {"loop_no_closing_angle", "long_traverse", "corridor"}

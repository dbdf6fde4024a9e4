"""Simulated field days, good and with one blunder: how often the verdict and the diagnosis are right."""

from collections import defaultdict
from itertools import product
from multiprocessing import Pool

from support.day_outcomes import CAUSES, after_our_fix, is_alarm, names_the_blunder, read_day, run_of, wrongly_checked
from support.more_days import KINDS, OPEN, UNSTATED, WEAK
from support.real_days import BLUNDERS, NotApplicableError

# None of these seeds was used while the verdict was written.
GOOD_SEEDS, BLUNDER_SEEDS = range(20_000, 20_040), range(30_000, 30_004)
WAYS = {
    (False, "measured"): "defaults, as measured",
    (False, "together"): "defaults, adjusted",
    (True, "measured"): "true accuracies, as measured",
    (True, "together"): "true accuracies, adjusted",
}


def outcomes(case):
    """For each way: whether a wrong point is checked, any alarm, the status, and whether the blunder is named."""
    kind, seed, blunder = case
    try:
        day = KINDS[kind](seed, blunder)
    except NotApplicableError:
        return {}
    setups, control = read_day(day)
    runs = {honest: run_of(day, setups, control, honest=honest) for honest in (False, True)}
    found = {}
    for honest, mode in WAYS:
        result, fixed = runs[honest].result(mode, compare=False), after_our_fix(runs[honest], control, mode)
        is_wrong = any(wrongly_checked(each, day) for each in (result, fixed) if each)
        is_named = blunder and names_the_blunder(result, day.planted)
        found[honest, mode] = is_wrong, is_alarm(result), result.status, is_named
    return found


def percent(flags):
    return 100 * sum(flags) / len(flags)


def verdicts():
    cases = [*product(KINDS, GOOD_SEEDS, [None]), *product(KINDS, BLUNDER_SEEDS, BLUNDERS)]
    with Pool() as pool:
        days = [(case, found) for case, found in zip(cases, pool.imap(outcomes, cases, 8), strict=True) if found]
    for way, words in WAYS.items():
        wrong, alarms, checked, named = 0, defaultdict(list), [], []
        for (kind, _, blunder), found in days:
            is_wrong, has_alarm, status, is_named = found[way]
            wrong += is_wrong
            if blunder is None and kind not in UNSTATED:
                alarms[kind].append(has_alarm)
                checked += [status == "checked"] * (kind not in WEAK)
            elif blunder in CAUSES and kind not in OPEN | UNSTATED:
                named.append(is_named)
        every = [alarm for own in alarms.values() for alarm in own]
        worst = max(alarms, key=lambda kind, alarms=alarms: percent(alarms[kind]))
        yield f"Of {len(days):,} days ({words}): a wrong point is checked", wrong, "days", None, 0
        yield f"  good days that raise an alarm, of {len(every)}", percent(every), "%", None, 3
        yield f"  the same in the worst kind, {worst}", percent(alarms[worst]), "%", None, 15
        yield f"  good days with strong checks that are checked, of {len(checked)}", percent(checked), "%", 90, None
        yield f"  blunders on a closed day that are named, of {len(named)}", percent(named), "%", 90, None

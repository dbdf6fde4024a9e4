"""What is said of a test that fails, at a station and in a survey alike."""

from freestation.decimals import length
from freestation.findings import Finding
from freestation.language import Text, grouped, say, sentences
from freestation.quality.misfit import PoorerAccuracy

HARMLESS = say("It is too small to matter at this tolerance.")


def misfit_ratio(ratio: float) -> str:
    whole, mark, tenths = f"{ratio:.1f}".partition(".")
    return grouped(int(whole)) + mark + tenths if mark else whole


def misfit_size(ratio: float) -> Text:
    return say("The misfit is {ratio} times that expected from the stated accuracies.", ratio=misfit_ratio(ratio))


def harmless_misfit(ratio: float, poorer: PoorerAccuracy | None, *, height: bool = False) -> Finding:
    """A test that fails, but does not matter."""
    lead = say("The heights agree less well than stated.") if height else None
    message = sentences(lead, misfit_size(ratio), _would_fit(poorer) if poorer else HARMLESS)
    return Finding("height-test-failed" if height else "test-failed", "warning", message)


def _would_fit(poorer: PoorerAccuracy) -> Text:
    size = length(poorer.sigma)
    if poorer.key == "sigma_centring":
        return say("Prisms centred to {size} would explain it, and the verdict allows for that.", size=size)
    if poorer.key == "sigma_control":
        return say("Control that is good to {size} would explain it, and the verdict allows for that.", size=size)
    return say("Control heights that are good to {size} would explain it, and the verdict allows for that.", size=size)

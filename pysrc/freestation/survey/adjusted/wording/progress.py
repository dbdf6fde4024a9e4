"""What a network adjustment is doing at the moment."""

from freestation.language import Text, say, say_as

# A step of so many set-ups is short enough for a keystroke to wait for.
SETUPS_A_STEP = 50

REDUCING = say("Reducing the sights")
STARTING = say("Finding approximate values")
ORDERING = say("Ordering the unknowns")
TESTING = say_as("step of an adjustment", "Testing")
SEEKING = say("Searching for mistakes")
LISTING = say("Listing the points")


def adjusting(number: int) -> Text:
    return say("Adjusting, iteration {number}", number=number)

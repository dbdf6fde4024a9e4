"""What a network adjustment is doing at the moment."""

from freestation.language import Text, say, say_as

REDUCING = say("Reducing the sights")
STARTING = say("Finding start values")
ORDERING = say("Ordering the unknowns")
TESTING = say_as("step of an adjustment", "Testing")
SEEKING = say("Seeking the mistake")
LISTING = say("Listing the points")


def adjusting(number: int) -> Text:
    return say("Adjusting, round {number}", number=number)

"""What an adjustment tells the user."""

from freestation.language import say

TOO_LARGE = say("The network has too many interconnected points to be adjusted at once. Split it.")

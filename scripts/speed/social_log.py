"""Draws cascades that are shaped like the log of a social site.

The shape is that of the public retweets (see prepare_public_data.py). There the median cascade has 2 events
and the largest 0.7% of all, sizes fall as a power of their rank, 56% of the users are seen once and 70% at
most twice, and the largest cascades draw the most newcomers.
"""

import math
import random
from collections import defaultdict

#: The largest cascade has this share of all events.
LARGEST_SHARE = 0.01
#: The users who are there from the start. They become the most active.
FOUNDERS = 400
#: The chance that an event is a new user's, in the smallest cascades and in the largest.
NEWCOMERS = (0.12, 0.65)
#: The chance that a known user who reacts to an event is one who has reacted to that parent before.
LOYALTY = 0.6
#: The chance that the parent is the cascade's author. Otherwise it is any earlier event, which makes bursts.
FROM_AUTHOR = 0.4
#: Delays are log-normal, in hours: half are below 20 minutes, and one in 60 is above a day.
MEDIAN_DELAY, DELAY_SIGMA = 1 / 3, 2.0
#: Only the first so many users of a cascade become more active by it. The others came for its fame.
REGULARS = 200
#: Cascades start within this many hours.
DURATION = 720.0


def cascade_sizes(events: int) -> list[int]:
    """Sizes `largest / rank**exponent` down to 2, with the exponent at which they add up to `events`."""
    largest = max(2, round(events * LARGEST_SHARE))

    def total(exponent: float) -> float:
        return sum((largest / (size - 0.5)) ** (1 / exponent) // 1 for size in [2, *range(2, largest + 1)])

    low, high = 0.1, 2.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if total(middle) > events else (low, middle)
    sizes: list[int] = []
    while events > 0:
        sizes.append(min(events, max(2, round(largest / (len(sizes) + 1) ** high))))
        events -= sizes[-1]
    return sizes


class Site:
    """Users who act in proportion to their activity so far (Simon's model), and often follow a parent."""

    def __init__(self, draw: random.Random, largest: int, horizon: float) -> None:
        self.draw, self.largest, self.horizon = draw, largest, horizon
        self.users = FOUNDERS
        #: A user for each event so far that counts as activity.
        self.activity = list(range(FOUNDERS))
        #: A user for each reaction to the key's events so far.
        self.followers: defaultdict[int, list[int]] = defaultdict(list)

    def cascade(self, size: int) -> dict[int, float]:
        """The time of each user, in hours. All are within the horizon of the first."""
        few, many = NEWCOMERS
        newcomers = few + (many - few) * math.log(max(size, 2) / 2) / math.log(max(self.largest, 4) / 2)
        author, start = self.draw.choice(self.activity), self.draw.uniform(0, DURATION)
        times, members = {author: start}, [author]
        while len(members) < size:
            parent = author if self.draw.random() < FROM_AUTHOR else self.draw.choice(members)
            time = times[parent] + self.draw.lognormvariate(math.log(MEDIAN_DELAY), DELAY_SIGMA)
            if time >= start + self.horizon:
                continue
            if self.draw.random() < newcomers:
                user, self.users = self.users, self.users + 1
            else:
                user = self.known_user(parent, times)
            if user not in times:
                times[user] = time
                members.append(user)
                self.followers[parent].append(user)
        self.activity += members[:REGULARS]
        return times

    def known_user(self, parent: int, taken: dict[int, float]) -> int:
        followers = self.followers.get(parent)
        if followers and self.draw.random() < LOYALTY:
            follower = self.draw.choice(followers)
            if follower not in taken:
                return follower
        return self.draw.choice(self.activity)

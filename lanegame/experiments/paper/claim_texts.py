"""The paper's claims, in our words, and what each must show. `_claims` applies the criteria."""

from typing import NamedTuple


class Text(NamedTuple):
    statement: str
    paper: str
    criterion: str


_ACTIVE = "from 10 to 131 veh/km with 5% trading or more"
_SHARE = "the benefit of both classes is within ±0.2% of their own VOT (5 cents an hour at 25 $/h)"

TEXTS = {
    1: Text(
        "In the worked example, A changes lanes and pays B half its gain.",
        "2.26 s, 0.34 s and 0.31 cents",
        "Both time differences and the payment match to within half of the last printed digit.",
    ),
    2: Text(
        "High VOT pays and saves time; low VOT earns and loses time.",
        "these signs, in general",
        f"Income and time saved have these four signs {_ACTIVE}.",
    ),
    3: Text(
        "Both classes benefit.", "above 0, in general", f"The benefit of each class is above 0 {_ACTIVE}."
    ),
    4: Text(
        "Benefit grows with the share that trades, and with density up to 120 veh/km.",
        "tends to grow",
        f"For each class, benefit rises from the lowest share to 50% and from there to 100%, {_ACTIVE}. "
        "With all trading, it rises from each density to the next, up to 120 veh/km.",
    ),
    5: Text(
        "Benefit is negligible in free flow, and when few trade.",
        "within ±0.2%",
        f"Below 10 veh/km, and with less than 5% trading at up to 131 veh/km, {_SHARE}.",
    ),
    6: Text("Benefit is negligible in a total jam.", "within ±0.2%", f"Above 131 veh/km, {_SHARE}."),
    7: Text(
        "High VOT declaring low, and low VOT declaring high, both lose.",
        "lying lowers benefit",
        "The paper does not say how many lie; here {liars:.0%} of the traders do. They get less than honest "
        "drivers with the same true VOT on the same road, from 10 to 131 veh/km with half or more trading.",
    ),
    8: Text(
        "Conjecture: the mechanism rewards telling the truth.",
        "no lie pays",
        "With {liars:.0%} of the traders lying, no declared VOT gets more than honesty. It differs if more "
        "than a tenth of the lies tried clearly do. Fewer could be chance, and are too noisy to say.",
    ),
    9: Text(
        "A 1% class of VIPs saves much time, but only up to a cap.",
        "10 to 35%; cap about 38%; flat above 40 $/h",
        "From 33.3 to 120 veh/km, VIPs at 60 $/h save 10 to 35%, the most that any save is about 38%, "
        "and going from 40 to 100 $/h changes the saving by less than 2 points.",
    ),
    10: Text(
        "Trading does not slow the road, and those who do not trade barely notice.",
        "a slight gain; almost unnoticeable",
        "At each density, the road with half or all trading loses less than 0.5% of time against its twin, "
        "and those who do not trade are within ±2% of it.",
    ),
    11: Text(
        "High VOT is faster than low VOT, by up to 60%.",
        "as much as 60%",
        "With all trading, from 10 to 131 veh/km, high VOT is faster, and its greatest lead is about 60%.",
    ),
    12: Text(
        "As more trade, high VOT gets faster and low VOT slightly slower.",
        "faster; very slightly slower",
        "From 10% to 100% trading, at each density from 10 to 131 veh/km, high VOT speeds up, "
        "low VOT slows down, and the rise is greater than the fall.",
    ),
    13: Text(
        "A larger share of high VOT slows both classes.",
        "both slower",
        "From 10 to 131 veh/km, each class is slower at each step of the share: 10, 20, 50 and 80%.",
    ),
    14: Text(
        "Trading makes waves milder at 13.3 veh/km, and leaves them alike at 33.3.",
        "milder; alike",
        "Severity, the standard deviation of speed over stretches of 150 m, is lower with all trading than "
        "with none at 13.3 veh/km, and about the same at 33.3.",
    ),
}

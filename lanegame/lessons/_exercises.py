"""The lessons' exercises by number. Each is made on demand, since some need a run or a heavy import."""

from collections.abc import Callable

from lanegame.games import LaneChangeGame, Vehicle, solve_ntu, solve_tu, time_difference

from . import _game_problems as game
from . import _road_problems as road
from ._game_problems import cents, matrices
from ._questions import Candidate, Choice, Code, Number


def _who_needs_it() -> Choice:
    options = {
        "Driver A": "Compare what the seconds are worth to each.",
        "Driver B": "B's time is dearer, but B has far less of it at stake. Multiply the two.",
        "It is worth the same to both": "Multiply each driver's seconds by that driver's value of time.",
    }
    return Choice(
        text="A gap would save 4 s for driver A, whose time is worth 10 $/h, or 1 s for B, at 25 $/h. "
        "To whom is it worth more?",
        options=options,
        answer="Driver A" if cents(10, 4) > cents(25, 1) else "Driver B",
        hint="Work out both amounts in cents.",
        why=f"It is worth {cents(10, 4):.2f} cents to A and {cents(25, 1):.2f} to B. "
        "The driver with the dearer time does not always need the gap more.",
    )


def _what_matters() -> Choice:
    def seconds(vot: float = 10, v_e: float = 40, t_a: float = 3) -> float:
        return Vehicle(vot, v1=55, v2=25, v_e=v_e).time_difference(t_a).seconds

    changed = {
        "A longer lane change": seconds(t_a=4),
        "A higher value of time": seconds(vot=25),
        "Faster traffic": seconds(v_e=50),
    }
    replies = (
        "The length of the lane change is the base of the first triangle.",
        "Look for it in the formula.",
        "The traffic's speed shapes two triangles, and turns metres into seconds.",
    )
    return Choice(
        text="Which of these leaves a driver's time difference as it is?",
        options=dict(zip(changed, replies, strict=True)),
        answer=next(option for option, value in changed.items() if value == seconds()),
        hint="Which of them appears nowhere in the formula for the time difference?",
        why="The time difference is physics. The value of time comes in afterwards, to turn it into money.",
    )


def _braking_triangle() -> Code:
    return Code(
        text="A car at v1 km/h brakes at a steady rate, in m/s², until it is down to the traffic's v_e km/h. "
        "Which function gives the metres that it gains on the traffic meanwhile?",
        name="braking_lead",
        cases=[(72, 36, 2), (55, 31, 4), (100, 90, 0.5), (40, 40, 3)],
        reference=lambda v1, v_e, braking: time_difference(v1, v_e, v_e, braking=braking).s_b1,
        options={
            "(v1 − v_e)² / (2 × braking)": Candidate(
                lambda v1, v_e, braking: (v1 - v_e) ** 2 / (2 * braking), "The speeds are still in km/h."
            ),
            "((v1 − v_e) / 3.6)² / braking": Candidate(
                lambda v1, v_e, braking: ((v1 - v_e) / 3.6) ** 2 / braking, "A triangle is half a rectangle."
            ),
            "((v1 − v_e) / 3.6)² / (2 × braking)": Candidate(
                lambda v1, v_e, braking: ((v1 - v_e) / 3.6) ** 2 / (2 * braking)
            ),
            "((v1 − v_e) / 3.6)² / (−2 × braking)": Candidate(
                lambda v1, v_e, braking: ((v1 - v_e) / 3.6) ** 2 / (-2 * braking),
                "That is the misprint: the car is ahead, so the lead is positive.",
            ),
        },
        hint="The height is the excess speed in m/s. The base is the time needed to shed it.",
        why="The triangle's height is the excess speed, and its base is the excess divided by the braking.",
        working="def braking_lead(v1, v_e, braking):\n    excess = (v1 - v_e) / 3.6\n"
        "    return excess**2 / (2 * braking)",
    )


def _tipping_point() -> Number:
    example = LaneChangeGame.paper_example()
    seconds_a, seconds_b = example.stakes
    answer = example.a.vot * seconds_a / seconds_b
    return Number(
        text=f"In the example, A would save {seconds_a:.3f} s at 10 $/h, and B would save {seconds_b:.3f} s. "
        "Above what value of time does B keep the gap?",
        unit="$/h",
        answer=answer,
        mistakes={
            "Equal values of time are not enough, since B has fewer seconds at stake.": example.a.vot,
            "The ratio is upside down. With fewer seconds, B needs the higher value.": example.a.vot**2
            / answer,
            "B must beat A's whole gain, not only the payment.": answer / 2,
        },
        hint="Set the two gains equal: value of time × seconds, on each side.",
        why="There the gains are equal. Above it, B keeps the gap and pays A.",
        working=f"10 * {seconds_a:.3f} / {seconds_b:.3f}",
    )


def _payment_function() -> Code:
    return Code(
        text="Which function of the two gains gives what A pays B under the half split? It must be negative "
        "when B pays. You need not handle ties.",
        name="payment",
        cases=[(6, 2), (2, 6), (0.63, 0.23), (0, 1), (5, 4.9)],
        reference=lambda a, b: solve_tu(*matrices(a, b)).side_payment,
        options={
            "(gain_a − gain_b) / 2": Candidate(
                lambda a, b: (a - b) / 2, "Only the winner's gain sets the price."
            ),
            "gain_a / 2 if gain_a > gain_b, else −gain_b / 2": Candidate(
                lambda a, b: a / 2 if a > b else -b / 2
            ),
            "the larger gain / 2": Candidate(lambda a, b: max(a, b) / 2, "When B wins, the money goes to A."),
            "gain_a / 2": Candidate(lambda a, b: a / 2, "A does not always win."),
        },
        hint="There are two cases. In each, who pays, and half of what?",
        why="The winner pays half of its own gain.",
        working="def payment(gain_a, gain_b):\n    return gain_a / 2 if gain_a > gain_b else -gain_b / 2",
    )


def _wasted_by_the_coin() -> Number:
    with_money, without = solve_tu(*matrices(9, 2)).total, sum(solve_ntu(*matrices(9, 2)).payoffs)
    return Number(
        text="The gap is worth 9 cents to A and 2 to B. Under Nash's bargain without money, what do the two "
        "get together, on average?",
        unit="cents",
        answer=without,
        mistakes={
            "That is the total with money. The coin sometimes gives the gap to B.": with_money,
            "There is only one gap: each gets it half the time.": 2 * without,
            "That is A's part alone.": with_money / 2,
        },
        hint="Each gets the gap with a chance of one half.",
        why=f"With money they would share {with_money:g} cents, so the coin wastes {with_money - without:g}.",
        working="9 / 2 + 2 / 2",
    )


def _speed_function() -> Code:
    return Code(
        text="Which function gives a car's next speed before any dawdling, from its speed and the distance "
        "to its leader? Both are in cells, and // divides and rounds down.",
        name="next_speed",
        cases=[(2, 20), (5, 20), (4, 5), (3, 1), (0, 2), (3, 6)],
        reference=road.next_speed,
        options={
            "min(speed + 1, distance // 2)": Candidate(
                lambda v, d: min(v + 1, d // 2), "The top speed is 5."
            ),
            "min(5, distance // 2)": Candidate(lambda v, d: min(5, d // 2), "A car gains only 1 a second."),
            "min(speed + 1, 5, distance − 1)": Candidate(
                lambda v, d: min(v + 1, 5, d - 1),
                "That is Nagel and Schreckenberg's braking, not the paper's.",
            ),
            "min(speed + 1, 5, distance // 2)": Candidate(lambda v, d: min(v + 1, 5, d // 2)),
        },
        hint="Three things limit the speed, and the tightest one counts.",
        why="That one line, with a little dawdling, is all that a lane of traffic needs.",
        working="def next_speed(speed, distance):\n    return min(speed + 1, 5, distance // 2)",
    )


def _more_seeds() -> Number:
    return Number(
        text="With 20 seeds an interval is ± 0.12 $/h. About how many seeds would bring it to ± 0.04? "
        "Ignore the small change in t.",
        unit="seeds",
        answer=20 * (0.12 / 0.04) ** 2,
        mistakes={"The width falls with the square root of the count, not with the count.": 20 * 0.12 / 0.04},
        hint="The count stands under a square root.",
        why="A third of the width takes nine times the runs.",
        working="20 * 3**2",
    )


def _verdict() -> Choice:
    return Choice(
        text="A claim says that a benefit lies within ± 0.05 $/h of zero. You measure +0.08 ± 0.29 $/h. "
        "What should you report?",
        options={
            "It holds, since the interval includes zero": "It also includes 0.3, which breaks the claim.",
            "It fails, since 0.08 is above 0.05": "The interval also includes values that would satisfy it.",
            "It is too noisy to say": "",
        },
        answer="It is too noisy to say",
        hint="Write down both ends of the interval. Does the claim hold at all values between? At none?",
        why="The interval, −0.21 to +0.37, lies both inside and outside the claim. It needs more runs.",
    )


def _best_lie() -> Choice:
    def benefit(declared: float) -> float:
        you, rival = Vehicle(25, 55, 25, 40, declared_vot=declared), Vehicle(10, 55, 25, 40)
        return LaneChangeGame(you, rival).play().benefits[0]

    replies = {
        0: "You lose the gap, and get only half of your rival's small gain.",
        9: "That is just too low: you lose the gap.",
        11: "Work out what you pay.",
        25: "You win, but you would also win with less, and pay less.",
        50: "You win, and pay all that the gap is worth to you.",
    }
    return Choice(
        text="Your value of time is 25 $/h. You know that your rival declares 10, and has the same seconds "
        "at stake. Under the half split, which declaration serves you best?",
        options={f"{declared} $/h": reply for declared, reply in replies.items()},
        answer=f"{max(replies, key=benefit)} $/h",
        hint="First decide whether you want to win. Then win as cheaply as you can.",
        why="Declare just enough to win. You keep the time, and pay half of 11 instead of half of 25.",
    )


def _even_rule() -> Code:
    def reference(winner: float, loser: float) -> float:
        coin_winner, coin_loser = solve_ntu(*matrices(winner, loser)).payoffs
        surplus = solve_tu(*matrices(winner, loser)).total - coin_winner - coin_loser
        return coin_loser + surplus / 2

    return Code(
        text="Design a rule under which honest winners and losers gain equally over the coin toss. From the "
        "winner's gain and the loser's, what must the winner pay the loser?",
        name="even_rule",
        cases=[(6, 2), (4, 1), (3, 3), (0.63, 0.23)],
        reference=reference,
        options={
            "winner / 2": Candidate(
                lambda w, _: w / 2, "That is the half split: the loser gets all the surplus."
            ),
            "loser / 2": Candidate(lambda _, lost: lost / 2, "Then the winner gets all the surplus."),
            "(winner + loser) / 4": Candidate(lambda w, lost: (w + lost) / 4),
            "(winner + loser) / 2": Candidate(
                lambda w, lost: (w + lost) / 2, "Compare with the coin, which gives each half of its gain."
            ),
        },
        hint="With a payment P, the winner is winner / 2 − P ahead of the coin, and the loser P − loser / 2.",
        why="It is halfway between the most that the winner would pay and the least the loser would take.",
        working="def even_rule(winner, loser):\n    return (winner + loser) / 4",
    )


EXERCISES: dict[str, Callable[[], Number | Choice | Code]] = {
    "1.1": lambda: game.worth_of_time(18, 3),
    "1.2": lambda: game.lowest_offer(24, 2.4),
    "1.3": _who_needs_it,
    "2.1": lambda: game.first_lead(54, 36, 3),
    "2.2": lambda: game.seconds_saved(54, 18, 36, braking=2.5, acceleration=1),
    "2.3": _braking_triangle,
    "2.4": _what_matters,
    "3.1": lambda: game.side_payment(12, 3, 36, 1.5),
    "3.2": _tipping_point,
    "3.3": lambda: game.unequal_threats(8, 3, 20, 22),
    "3.4": _payment_function,
    "4.1": _wasted_by_the_coin,
    "4.2": lambda: game.nash_chance(6, 5, 2),
    "4.3": lambda: game.gain_from_money(9, 2),
    "5.1": lambda: road.step_by_hand(3, 6),
    "5.2": _speed_function,
    "5.3": lambda: road.even_flow(12),
    "6.1": lambda: road.balanced_income(25, 3.6),
    "6.2": lambda: road.time_saved(15, 12),
    "6.3": lambda: road.measured_benefit(25, 15, 12, 4),
    "7.1": lambda: road.interval(1.30, 1.42, 1.51, 1.18, 0.97),
    "7.2": _more_seeds,
    "7.3": _verdict,
    "8.1": lambda: game.gain_from_lying(25, 16, 10, 2),
    "8.2": _best_lie,
    "8.3": _even_rule,
}

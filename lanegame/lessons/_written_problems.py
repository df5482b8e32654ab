"""Problems that need a derivation, a sketch or an argument. Mathematics stands between dollar signs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Sketch(NamedTuple):
    """The sheet has the bare axes. The key adds the lines, on a square from 0 to 1, named halfway."""

    x: str
    y: str
    lines: Mapping[str, Sequence[tuple[float, float]]]


class Part(NamedTuple):
    """Each line of the `scheme` earns one mark."""

    ask: str
    scheme: Sequence[str]
    sketch: Sketch | None = None


class Written(NamedTuple):
    lesson: int
    text: str
    parts: Sequence[Part]


def _part(ask: str, *scheme: str, sketch: Sketch | None = None) -> Part:
    return Part(ask, scheme, sketch)


def _problem(lesson: int, text: str, *parts: Part) -> Written:
    return Written(lesson, text, parts)


WRITTEN = (
    _problem(
        1,
        "Giving way costs you $c$, and the gap is worth $G$ to the other driver. If you refuse its "
        "offer $x$, "
        "a biased coin makes you give way, unpaid, with probability $p$.",
        _part(
            "Derive the lowest offer that you should take, and the highest that the other should make.",
            "Selling leaves $x - c$ and refusing leaves $-pc$, so take any $x > (1 - p)c$.",
            "Buying leaves $G - x$ and the coin leaves $pG$, so offer at most $(1 - p)G$.",
        ),
        _part(
            "Does the bias change when a sale is possible? What does it change?",
            "No: for any $p < 1$, a price suits both exactly when $G > c$.",
            "It changes the price, which falls as the coin favours the buyer.",
        ),
    ),
    _problem(
        2,
        "A driver moves at the traffic's speed $v_E$. In a time $t_a$ it reaches $v_1 > v_E$ if it "
        "wins a gap, "
        "or $v_2 < v_E$ if it loses. It then returns to $v_E$, braking at $b$ or speeding up at $a$.",
        _part(
            "Sketch both speeds against time, and shade the winner's lead.",
            "Two lines part from $v_E$, are furthest apart at $t_a$, and return to $v_E$.",
            "All the area between them is shaded.",
            sketch=Sketch(
                "time",
                "speed",
                {
                    "wins": [(0, 0.5), (0.35, 0.9), (0.6, 0.5)],
                    "loses": [(0, 0.5), (0.35, 0.2), (0.8, 0.5)],
                    "traffic": [(0, 0.5), (0.85, 0.5), (1, 0.5)],
                },
            ),
        ),
        _part(
            "Derive the time difference from your sketch.",
            r"The first triangle is $S_a = \frac{(v_1 - v_2) t_a}{2}$.",
            r"The others are $S_{b1} = \frac{(v_1 - v_E)^2}{2b}$ and $S_{b2} = \frac{(v_E - v_2)^2}{2a}$.",
            r"The loser covers the lead at $v_E$, so $t_d = \frac{S_a + S_{b1} + S_{b2}}{v_E}$.",
        ),
    ),
    _problem(
        3,
        "A gap is worth $G_A$ to A and less, $G_B$, to B. They can pay each other, and share equally what a "
        "deal adds to the payoffs $(T_A, T_B)$ that they get without one.",
        _part(
            "Derive what A pays B.",
            r"A gets the gap, so the total is $G_A$, and A ends with $\frac{G_A + T_A - T_B}{2}$.",
            r"It pays the rest: $P = \frac{G_A - T_A + T_B}{2}$.",
        ),
        _part(
            "Find the price if failed talks end in a crash that costs each $M$, and if they end in a "
            "coin toss.",
            r"$T_A = T_B = -M$ gives $P = \frac{G_A}{2}$.",
            r"$T_A = \frac{G_A}{2}$ and $T_B = \frac{G_B}{2}$ give $P = \frac{G_A + G_B}{4}$.",
        ),
        _part(
            "Why must the threat of a crash be binding?",
            "If A does change lanes, B prefers $0$ to $-M$. A threat that B may take back is not credible.",
        ),
    ),
    _problem(
        4,
        "No money may move. A gets a gap worth $G_A$ with probability $p$. Otherwise B gets it, worth $G_B$. "
        "Without a deal A has nothing, and B has $Q$, which is less than $G_B$.",
        _part(
            "Derive the chance $p$ in Nash's bargain.",
            "The product to maximise is $p G_A ((1 - p) G_B - Q)$.",
            r"It is a parabola with zeros at $0$ and $1 - \frac{Q}{G_B}$, so $p = \frac{G_B - Q}{2 G_B}$.",
        ),
        _part(
            "A says that its gain has doubled, so it deserves better odds. Which of Nash's demands does that "
            "break? Why would the same plea count if money were allowed?",
            "Scale invariance: doubling $G_A$ only changes the unit of A's payoff.",
            "Money is a common scale on which the two gains can be compared.",
        ),
    ),
    _problem(
        5,
        "On a ring of cells, a share $k$ of the cells hold a car. Cars never dawdle, and are evenly spaced, "
        "$d = 1/k$ cells apart. Each drives at $5$ or at $d/2$ cells a second, whichever is less.",
        _part(
            "Ignoring any rounding, derive the flow $q$ for each $k$, and find the critical density.",
            r"$q = kv = \min(5k, \frac{1}{2})$ cars a second.",
            r"The two meet at $k = \frac{1}{10}$, which is 13.3 veh/km.",
        ),
        _part(
            "In the model, speeds are rounded down and cars dawdle. Sketch its fundamental diagram beside "
            "yours, and explain the end at $k = 1$.",
            "It rises from $0$, peaks below the other near the critical density, and falls.",
            "At $d = 1$ half the distance rounds down to $0$, so the flow is $0$.",
            sketch=Sketch(
                "density",
                "flow",
                {
                    "no rounding": [(0, 0), (0.1, 0.85), (0.5, 0.85), (1, 0.85)],
                    "model": [(0, 0), (0.1, 0.62), (0.5, 0.39), (0.9, 0.11), (1, 0)],
                },
            ),
        ),
    ),
    _problem(
        6,
        "Without trading, everybody drives at $v_0$. With it, you drive at $v > v_0$ and pay $m$ for "
        "each hour "
        "on the road. Your value of time is $V$.",
        _part(
            "For a trip of one hour at $v_0$, derive your benefit, and the least $V$ at which you gain.",
            r"The trip takes $\frac{v_0}{v}$ hours, so the benefit is "
            r"$V (1 - \frac{v_0}{v}) - m \frac{v_0}{v}$.",
            r"That is positive when $V > \frac{m v_0}{v - v_0}$.",
        ),
        _part(
            "Payments add up to zero, and the road's mean speed hardly changes. How can both classes gain?",
            "Time moves from drivers who value it little to drivers who value it more, which adds worth.",
            "The payments pass enough of that worth back to those who wait.",
        ),
    ),
    _problem(
        7,
        "A paper claims that a benefit is at least $1.0$. Four seeds give a mean of $1.2$ and a standard "
        "deviation of $0.4$. Take Student's factor as $3.2$ for four runs, and as $2$ for many.",
        _part(
            "Give a verdict. If the mean and the deviation stayed the same, how many runs would settle it?",
            r"The interval is $1.2 \pm \frac{3.2 \times 0.4}{\sqrt{4}} = 1.2 \pm 0.64$: too noisy to say.",
            r"It needs $\frac{2 \times 0.4}{\sqrt{n}} < 0.2$, so a little more than $16$ runs.",
        ),
        _part(
            "A classmate runs 1,000 seeds, finds $0.80 \\pm 0.02$, and says that the paper is wrong. Reply.",
            "The interval covers chance alone. The classmate's reading of the model may not be the authors'.",
            "A test: change each doubtful reading in turn, and see whether the result survives.",
        ),
    ),
    _problem(
        8,
        "A gap is worth $G$ to you, between $0$ and $1$, and you declare $x$. Your rival's declared "
        "gain $g$ is "
        "equally likely to be anything from $0$ to $1$. The higher declaration wins.",
        _part(
            "Under the half split, derive your average payoff, and your best declaration.",
            r"You win with chance $x$, and then have $G - \frac{x}{2}$.",
            r"Otherwise you get $\frac{g}{2}$, so $U = x (G - \frac{x}{2}) + \frac{1 - x^2}{4}$.",
            r"The slope is $G - \frac{3x}{2}$, which is zero at $x = \frac{2G}{3}$.",
        ),
        _part(
            "Show that under a second price the truth is a dominant strategy. Why can it fail on the road?",
            "Winning gives $G - g$ and losing gives $0$, whatever $x$ is. $x = G$ wins just when $G > g$.",
            "A gap may save more time than it is priced at, so its real worth is above the honest $G$.",
        ),
    ),
    _problem(
        9,
        "The winner declares $w$, the loser declares less, $l$, and the winner pays the loser $P(w, l)$. "
        "No honest driver may do worse than with a fair coin.",
        _part(
            "Derive the bounds on $P$.",
            r"The winner needs $w - P \ge \frac{w}{2}$, and the loser $P \ge \frac{l}{2}$.",
        ),
        _part(
            "Prove that no such rule makes the truth a dominant strategy.",
            "If $P$ changed with $w$, a winner could lie, still win, and pay less. Likewise for $l$ "
            "and a loser.",
            "So $P$ is one constant, for all $w > l$.",
            r"But the bounds ask for $P(2, 1) \le 1$ and $P(5, 4) \ge 2$, or any such pair.",
        ),
    ),
    _problem(
        10,
        "Roadworks have the capacity $C$. Demand is $D > C$ for a time $T$, and then drops to $d < C$.",
        _part(
            "Sketch the cumulative counts. Mark the longest queue and the total delay.",
            "Arrivals have the slope $D$ and then $d$. Departures have the slope $C$ until the two meet.",
            "The queue is the height between them at $T$, and the delay is the area between them.",
            sketch=Sketch(
                "time",
                "vehicles",
                {
                    "arrivals": [(0, 0), (0.35, 0.6), (0.95, 0.91)],
                    "departures": [(0, 0), (0.5, 0.52), (0.8, 0.83)],
                },
            ),
        ),
        _part(
            "Derive the total delay.",
            r"The queue reaches $(D - C) T$, and clears after a further $\frac{(D - C) T}{C - d}$.",
            r"The triangle's area is $\frac{(D - C)(D - d) T^2}{2 (C - d)}$.",
        ),
        _part(
            "Traffic in the state $(k_1, q_1)$ meets the queue, in the state $(k_2, q_2)$. Derive "
            "the speed $w$ "
            "of the border.",
            "Seen from the border, as many cars leave as arrive: $q_1 - k_1 w = q_2 - k_2 w$.",
            r"So $w = \frac{q_2 - q_1}{k_2 - k_1}$.",
        ),
    ),
)

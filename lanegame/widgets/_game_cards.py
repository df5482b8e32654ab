"""One game in words and pictures that need no plotting library: the sketch, the verdict and the matrix."""

from lanegame.games import LaneChangeGame, Outcome
from lanegame.plots._theme import A_COLOUR, B_COLOUR, money


def sketch(outcome: Outcome | None, names: tuple[str, str] = ("A", "B")) -> str:
    """Two lanes from above: A behind a slow lorry, and B coming up in the lane that A wants."""
    if outcome is None:
        label, moves = "A asks for the gap in front of B", _arrow("M152 78C190 78 180 32 222 32", "A", "5 4")
        moves += '<text x="242" y="39" font-size="20" fill="#fff">?</text>'
    elif outcome.a_changes:
        label = "A changes lanes and B gives way"
        moves = _arrow("M152 78C195 78 185 32 262 32", "A") + _arrow("M84 32H112", "B")
    else:
        label = "A stays in its lane and B keeps the gap"
        moves = _arrow("M152 78H186", "A") + _arrow("M84 32H262", "B")
    return (
        f'<svg class=lg-sketch viewBox="0 0 320 110" role=img aria-label="{label}" text-anchor=middle>'
        '<rect width="320" height="110" rx="8" fill="#39424e"/>'
        '<path d="M0 55H320" stroke="#fff" stroke-opacity=".6" stroke-width="2" stroke-dasharray="14 12"/>'
        '<path d="M0 8H320M0 102H320" stroke="#fff" stroke-opacity=".35" stroke-width="1.5"/>'
        '<rect x="208" y="64" width="68" height="28" rx="3" fill="#aeb6c0"/>'
        '<rect x="278" y="66" width="18" height="24" rx="5" fill="#8a94a0"/>'
        '<text x="242" y="82" font-size="12" fill="#1d2733">slow</text>'
        f"{moves}{_car(98, 78, A_COLOUR, names[0])}{_car(30, 32, B_COLOUR, names[1])}{_coin(outcome)}</svg>"
    )


def _car(x: int, y: int, colour: str, name: str) -> str:
    return (
        f'<g transform="translate({x} {y - 12})"><rect width="50" height="24" rx="8" fill="{colour}"/>'
        '<path d="M37 4q5 8 0 16h4q5-8 0-16z" fill="#fff" fill-opacity=".7"/>'
        f'<text x="19" y="17" font-size="14" font-weight="700" fill="#fff">{name}</text></g>'
    )


def _arrow(path: str, player: str, dashes: str = "none") -> str:
    """`path` ends heading right, where the arrowhead goes."""
    colour = {"A": "#e2aee6", "B": "#7be0c3"}[player]
    return (
        f'<g fill="none" stroke="{colour}" stroke-width="3" stroke-linecap="round" stroke-linejoin="round">'
        f'<path d="{path}" stroke-dasharray="{dashes}"/>'
        f'<path d="m{_end(path)} m-7-6l7 6l-7 6"/></g>'
    )


def _end(path: str) -> str:
    if "H" in path:
        start, x = path.split("H")
        return f"{x} {start.split()[1]}"
    return " ".join(path.split()[-2:])


def _coin(outcome: Outcome | None) -> str:
    """A coin on its way from whoever pays."""
    if outcome is None or min(outcome.incomes) >= 0 or max(outcome.incomes) <= 0:
        return ""
    head = "M52 47l-5 7m5-7l5 7" if outcome.incomes[0] < 0 else "M94 80l-7-5m7 5l-7 5"
    return (
        f'<path d="M52 47Q52 80 94 80{head}" fill="none" '
        'stroke="#ffd24a" stroke-width="2" stroke-linecap="round"/>'
        '<circle cx="62" cy="71" r="9" fill="#ffd24a"/>'
        '<text x="62" y="75.5" font-size="13" font-weight="700" fill="#4a3800">$</text>'
    )


def verdict(game: LaneChangeGame, outcome: Outcome, trade: bool) -> str:
    winner, loser = "AB" if outcome.a_changes else "BA"
    income = dict(zip("AB", outcome.incomes, strict=True))
    move = "A changes lanes" if outcome.a_changes else "B keeps the gap"
    if not trade:
        deal = "by the toss of a coin; nobody pays"
    elif outcome.operator_take > 0:
        deal = f"and pays the road operator {money(outcome.operator_take)}"
    elif income[winner] == 0:
        deal = "and pays nothing"
    elif income[winner] > 0:
        deal = f"and also gets {money(income[winner])} from {loser}"
    else:
        deal = f"and pays {loser} {money(-income[winner])}"
    worth = " ".join(
        f"{name} would save {seconds:,.2f} s, worth {money(gain)}."
        for name, seconds, gain in zip("AB", game.stakes, game.gains, strict=True)
    )
    tie = " It is a tie, so a coin decided." if trade and outcome.by_coin else ""
    return f"<p class=lg-verdict role=status>{move} {deal}.</p><p class=lg-caption>{worth}{tie}</p>"


def matrix(game: LaneChangeGame, outcome: Outcome) -> str:
    gain_a, gain_b = (
        money(gain).removesuffix(" cents") if gain < 0.99 else f"{100 * gain:,.0f}" for gain in game.gains
    )

    def cell(a: str, b: str, played: bool = False, note: str = "") -> str:
        note = "✓ played" if played else note
        return (
            f"<td{' class=lg-played' * played}>"
            f"<span class=lg-a>{a}</span>, <span class=lg-b>{b}</span>"
            f"<small>{note}&nbsp;</small></td>"
        )

    return (
        "<table class=lg-matrix><col style=width:30%><tr><td></td><th scope=col class=lg-b>B holds</th>"
        "<th scope=col class=lg-b>B gives way</th></tr>"
        f"<tr><th scope=row class=lg-a>A changes</th>{cell('−M', '−M', note='crash')}"
        f"{cell(gain_a, '0', outcome.a_changes)}</tr>"
        f"<tr><th scope=row class=lg-a>A stays</th>{cell('0', gain_b, not outcome.a_changes)}"
        f"{cell('0', '0')}</tr></table>"
    )


def against_the_coin(outcome: Outcome, trade: bool) -> str:
    if not trade:
        return "Without trade, each gets its gain half of the time."
    changes = [
        "is no better off"
        if abs(benefit) < 5e-8
        else ("gains " if benefit > 0 else "loses ") + money(abs(benefit))
        for benefit in outcome.benefits
    ]
    return f"Against tossing a coin, A {changes[0]} and B {changes[1]}."

"""What a heading says its column holds. The words of every language are here, in `plain_words` form."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from lanegame.files.numbers import CURRENCY
from lanegame.files.units import CHOICES, is_per_lane, unit_size


class Role(NamedTuple):
    """Of two columns in one role, the lower rank is taken."""

    name: str
    rank: int = 0


UNKNOWN = Role("")
OTHER = Role("other")  # known to hold nothing that is wanted


def plain_words(heading: str) -> str:
    """A heading in lower case and without accents, with camelCase and snake_case taken apart."""
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", heading[:400]))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", unicodedata.normalize("NFC", bare))
    return " ".join(spaced.casefold().split())


def _first_match(patterns: Mapping[str, Role], words: str) -> Role:
    return next((role for pattern, role in patterns.items() if re.search(pattern, words, re.I)), UNKNOWN)


_ASIDE = r"\([^)]*\)|\[[^]]*\]"
_VOT = r"(?:\b(?:vots?|v\.o\.t|values?|worth|valeur|valor)\b|wert\b|价值)"
_TRUE = r"(?:\b(?:true|real|actual|private|honest|vraie?|reelle|verdadero|(?:wahr|echt|tatsachlich)e[nr]?)"
_TRUE += r"(?:ly)?\b|真实|实际)"
_FIRST = r"\b(?:(?:first|given|fore)[ -]?names?|vornamen?|prenoms?|nombre de pila|voornaam|imie|fornamn)\b"
_LAST = (
    r"\b(?:(?:last|family|sur)[ -]?names?|(?:nach|familien|zu)namen?|nom de famille|apellidos?|cognome"
    r"|sobrenome|achternaam|nazwisko|efternamn|фамилия)\b"
)
_NAME = r"(?:(?:student)?names?|namen|noms?|nombres?(?! d['e] ?(?!l|la |equipo))|nome|naam|namn|имя|фио)"
_STUDENT = (
    r"(?:students?|players?|participante?s?|drivers?|studierender?|teilnehmer(?:\W?in)?|etudiante?|eleve"
    r"|estudiante|alumn[oa]|学生)"
)
_PEOPLE = {
    r"^(?:points|feedback|punkte|puntos) [-–] |\[(?:score|feedback)\]$": OTHER,
    r"^(?:why|explain|how sure)\b|confiden": OTHER,
    r"\b(?:de[ck]lar\w+|decl|bids?|gebot)\b|申报": Role("declared_vot"),
    rf"\b(?:stated?|report(?:ed)?|claim(?:ed)?|announced?|angegeben\w*)\b.*{_VOT}": Role("declared_vot"),
    # A question that tells the student the true value cannot be asking for it.
    rf"{_TRUE}.*(?:{CURRENCY} ?\d|\d ?{CURRENCY}|\b(?:is|ist|est|es) \d).*\w\w\w": Role("declared_vot", 1),
    rf"{_VOT}.*\byou (?:report|state|claim|announce)\b": Role("declared_vot", 1),
    rf"{_TRUE}.*{_VOT}|{_VOT}.*{_TRUE}|^{_TRUE}$|^truevot$": Role("true_vot"),
    r"\bvots?\b|\bv\.o\.t\b|\bvalue.of.(?:\w+ )?time\b|\btime\b.*\b(?:value|worth)\b"
    r"|zeitwert|valeur du temps|valor del tiempo|时间价值": Role("declared_vot", 1),
    rf"^(?:your )?value$|^{CURRENCY} ?(?:/|per) ?(?:h|hr|hour)$": Role("declared_vot", 2),
    r"\b(?:file|course|class|form|sheet|module|section|teacher|tutor|lecturer|middle)(?:'s)? ?name\b"
    r"|\b(?:respon\w+|submission|collector|section|course|group|quiz|network)\b.*\bid\b": OTHER,
    r"\b(?:nick ?names?|(?:screen|display) ?name|alias|p?seudonym?[eo]?|pseudo|spitzname|surnom|apodo)\b"
    r"|\bname\b.*leaderboard|昵称|ニックネーム": Role("nickname"),
    r"\b(?:user ?name|login|(?:be)?nutzername|anmeldename|nom d.utilisateur|nombre de usuario)\b"
    r"|用户名": Role("id", 2),
    r"\b(?:team|group) ?name\b|^(?:team|group)s?\W*$|^nom\w* d.*\b(?:equip|gro?up)[eo]$": Role("name", 2),
    rf"\bfull ?name\b|\b(?:first|given|fore).*\b(?:last|family|sur)|\b(?:last|family|sur).*\bfirst"
    rf"|(?:{_FIRST}|\b(?:{_NAME}|vor)\b).*{_LAST}|(?:{_LAST}|\b{_NAME}\b).*{_FIRST}|{_LAST}.*\b{_NAME}\b"
    r"|姓名|氏名|\bwie heiss|\bte llamas\b|\bappelez-vous\b": Role("name"),
    rf"{_FIRST}|^(?:first|名)$": Role("first_name"),
    rf"{_LAST}|^(?:last|姓氏?)$": Role("last_name"),
    rf"\b{_NAME}\b|名字|名前": Role("name"),
    rf"^(?:{_STUDENT}|who(?: are you)?)\W*$": Role("name", 1),
    rf"\b(?:{_STUDENT}|sis|user)\b.*\b(?:id|number|no)\b|\bid.n(?:umber|ummer)|^studentid$|matri[ck]"
    rf"|\b(?:n\w*|code|codigo)\W+(?:d\w?\W)?(?:{_STUDENT}|id|identifica\w+)\b|^(?:dni|nia)$|学号": Role("id"),
    r"\be-?mail\b": Role("id", 1),
    r"\bid$": Role("id", 3),
    # A whole question may use these words in passing.
    r"^(?:#|no|nr|n°|序号)\.?$|^(?!(?:\S+ ){4}).*\b(?:scores?|points|grades?|marks?|total|attempt"
    r"|duration|progress|finished|alter|edad|status|latitude|longitude|age|year|semester|section|correct"
    r"|incorrect|comments?|remarks?|phone|ip|punkte|gesamtpunktzahl|bewertung|note|puntuacion"
    r"|calificacion|gruppen?|groupes?|grupos?)\b|班级|总分|来源|来自|所用时间": OTHER,
}
_FILLER = (
    r"(?:what|is|your|please|enter|the|of|list|and|or|full|first|last|team|group|user|preferred|dein|ihr|vor"
    rf"|und|vollstandiger|votre|et|complet|tu|su|y|completo|del?|{_STUDENT}|s)\W*"
)
_ANY_NAME = (
    rf"(?:nick ?names?|alias|pseudonym|spitzname|apodo|{_NAME}|{_FIRST}|{_LAST}|姓名|名字|昵称|氏名)\W*"
)
_NAME_AND_NO_MORE = re.compile(rf"(?:{_FILLER}){{0,5}}{_ANY_NAME}(?:{_FILLER}|{_ANY_NAME}){{0,4}}")


def person_role(heading: str) -> Role:
    """A short aside in brackets counts only where the rest leaves the role open, as in "VOT (true)"."""
    words = plain_words(heading)
    main = _first_match(_PEOPLE, re.sub(_ASIDE, "", words).strip(" *:"))
    whole = _first_match(_PEOPLE, words)
    long_aside = main.name == "declared_vot" and re.search(r"\((?:[^ )]+ ){2}", words)
    settled = main != UNKNOWN and (main.rank == 0 or long_aside)
    return main if settled or whole in (UNKNOWN, OTHER) else whole


def only_says_name(heading: str) -> bool:
    """True of "Your name", but not of the nickname "No Name"."""
    return bool(_NAME_AND_NO_MORE.fullmatch(re.sub(_ASIDE, "", plain_words(heading)).strip()[:60]))


_LANE = r"(?:lane|ln|spur|fahrstreifen|fs|voie|carril|corsia|rijstrook|车道)"
_LANES = r"(?:lanes|spuren|fahrstreifen|voies|carriles|corsie|rijstroken)"
_READINGS = {
    r"\b(?:limit|free.?flow|jam|critical|std|sd|deviation|variance|flag|quality|relative|overlap)\b"
    r"|\b(?:wind|samples?)\b": OTHER,
    r"\bocc(?:upancy)?\b|\bdensity\b.*(?:%|percent)|belegung|\bocc?upa[ct]ion\b|占有率": Role("occupancy"),
    rf"^(?:(?:#|n|no|nb|num\w*|anzahl|nombre|total)\W*(?:of |de |der )?)?{_LANES}$"
    r"|^(?:# ?)?lane (?:points|count)$|^车道数$": Role("lanes"),
    rf"^{_LANE}(?: (?:id|no|nr|number|index))?\.?$": Role("lane"),
    r"\b(?:densit(?:y|ies|e|a)|concentration|densidad|dichtheid)\b|dichte\b|密度": Role("density"),
    r"\b(?:speeds?|velocity|vitesse|velocidade?|velocita|vmed)\b|geschw|snelheid|速度|车速": Role("speed"),
    r"\b(?:flows?|flowrate|flux|debit|flujo|flusso|intensidad|intensiteit)\b"
    r"|verkehrs(?:stae?rke|fluss|menge)|流量|交通量": Role("flow"),
    r"\b(?:volume[ns]?|vol|counts?|throughput|anzahl)\b": Role("flow", 1),
    r"^(?:k|rho|ρ|dens)\d?\b": Role("density", 1),
    r"^(?:v|u|spd)(?:\d|kfz|pkw|lkw)?\b(?! ?/)": Role("speed", 1),
    r"^q(?:\d|kfz|pkw|lkw)?\b": Role("flow", 1),
}
# What moves a column up or down among those of its quantity.
_RANKS = {
    r"\b(?:harmonic|space.mean)\b": -3,
    r"\b(?:total|all|gesamt|station)\b|kfz\b(?! ?/)": -1,
    r"(?<!/)(?<!\d[ -])(?<!per )\b(?:max|min|maximum|minimum|median|percentile)\b(?!\))": 8,
    r"\b[pv]?85(?:th)?\b": 8,
    r"\b(?:cars?|trucks?|lorr(?:y|ies)|bus(?:es)?|hgvs?|heavy|light|class|category|pl|vl|ligeros|pesados)"
    r"\d*\b(?! ?/| per)|[pl]kw\b(?!-e)|\b(?:less than|above|below)\b|[<>] ?\d": 8,
}
PART = 5  # from this rank on, a column covers only some of the traffic
ONE_LANE = re.compile(
    rf"(?:\b|(?=车)){_LANE}[ .#-]*(\d\d?)(?!\d| ?[-+&] ?\d)|\bl(\d)\b|(\d)车道"
    r"|\b(left|middle|right|inner|outer|slow|fast|hov) lane\b"
)
LANE_COUNT = re.compile(rf"\b{_LANES}[ :=,]+(\d\d?)(?![\d-])|(?<![\d-])(\d\d?)[ -](?:{_LANES}|lane\b)")


def reading_role(heading: str) -> Role:
    words = plain_words(heading)
    role = _first_match(_READINGS, words)
    if role == UNKNOWN and not re.search(r"\d", ONE_LANE.sub("", words)):
        role = next((Role(quantity, 2) for quantity in CHOICES if unit_size(quantity, words)), UNKNOWN)
    if role.name not in CHOICES:
        return role
    steps = sum(step for pattern, step in _RANKS.items() if re.search(pattern, words))
    return Role(role.name, role.rank + steps - 2 * is_per_lane(words))  # that needs no number of lanes


def is_unit(text: str) -> bool:
    """Whether a cell belongs in a row of units below the header."""
    words = plain_words(text).strip("()[]")
    money = rf"(?:in )?(?:{CURRENCY}|cents?) ?(?:(?:/|per) ?[a-z]+)?"
    return bool(re.fullmatch(r"[^\d\s-].{0,30}|%", words)) and (
        any(unit_size(quantity, words) for quantity in CHOICES)
        or bool(re.fullmatch(rf"%|percent|veh|vehicles|count|text|{money}", words, re.IGNORECASE))
    )

"""Which code page a file that is not Unicode was saved in."""

import re

_WINDOWS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"]
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950"]

# What text from another code page looks like when it is read as Western European.
_GARBLED = re.compile(
    r"""
      [À-ÿ]{4} | \b[À-ÿ]{3}\b                    # a word of accents alone
    | [a-z][À-ÖØ-ÞŠŽŒŸ] | \b[ß][a-z]             # a letter in the wrong case
    | [^\W\d][¡-¬®-³µ¶¸¹¼-¿‡ˆ‰‹›™˜‚„†][^\W\d]    # a symbol inside a word
    | [^\W\d][¹³¿±] | [£¯¥][a-z]{2} | [ƒ¤¦¨¬¯¸\ufffd]
    """,
    re.VERBOSE,
)


def guess_code_page(data: bytes) -> str | None:
    """Western European unless that reads as nonsense: statistics alone misjudge a short list of names."""
    telling = [line[:1000] for line in data.splitlines() if not line.isascii()][:500]
    words = b" ".join(word for line in telling for word in re.split(rb"[,;\t]", line) if not word.isascii())
    if not _GARBLED.search(words.decode("cp1252", "replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    pages = ["cp1252", *_WINDOWS, *_EAST_ASIAN, "mac_roman", "cp850"]
    best = from_bytes(words, cp_isolation=pages, preemptive_behaviour=False).best()
    return best.encoding if best else None

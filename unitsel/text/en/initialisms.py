"""Runs of letters that are said by name, as "FBI" is, and those that are said as words."""

import re

from unitsel.text.en.rules import word_set

# In capitals. The dictionary would read them as words, or they could be pronounced.
IN_CAPITALS = word_set(
    "US IT AM WHO ETA IRA ABS ADA AKA APR COO DOA DOE EST ERA IOU LED MIA MIT OPS POW RIP ROI SAT "
    "UPS"
)
# In any case, since none is a word.
IN_ANY_CASE = word_set(
    "abc acl aclu adhd afaik afk ai ama amd api aqi atm atv aws ceo cfo cia cio cli cpa cpi cpu "
    "cto diy doj dui epa eps esl eta etf eu ev faa faq fyi gop gpa gpu hiv ibm icu ide idk iirc "
    "imdb imf imho imo ios iot ip ipa ipo iq irl irs iso isp ivf kpi lte mba mfa mri nih nyc nyse "
    "nyu ocd oem omg os otp pov psa qa rbi seo sos suv tba tsa uae ucla ufc ufo ui uk uri url usa "
    "usb usd usda usps utc utf uuid uv ux vip xyz ymca"
)

_ONSET = (
    "(?:[bcfgkp][lr]|[dt][rw]|[bcdgkprstwz]h|[cpst]hr|s[cklmnpqtvw]|s[cpt]r|sch|spl|[gk][nw]|[pt]s|wr"
    "|[^aeiouy])?"
)
_CODA = "(?:[lrw]?[^aeiouy]|m[bnpf]|n[cdgjktx]|[cfpsx]t|s[ckmp]|ck|gn|[lnrt]?[cgkpst]h|ght)?[sz]?"


def is_pronounceable(word: str) -> bool:
    """Whether a short run of letters is built as an English word is: "laser", but not "hdmi"."""
    onset = "(?:[bcfgp][lr]|[dt]r|[cstw]h|s[ckmnptlw]|[^aeiou])?"
    coda = "(?:[lnrs][cdkpt]|ck|ng|[cst]h|[^aeiouhjqw])?s?"
    return bool(re.fullmatch(f"(?:{onset}(?:[aeiou]|ai|ea|ee|oa|oo|ou)(?![aeiou]){coda})+", word))


def is_unpronounceable(word: str) -> bool:
    """Whether a short run of letters starts or ends as no English word does: "dna", "espn"."""
    single = re.sub(r"(.)\1+", r"\1", word)
    return len(word) <= 5 and not re.fullmatch(f"{_ONSET}[aeiouy](?:.*[aeiouy])?{_CODA}", single)

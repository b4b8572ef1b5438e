"""Digits and the signs around them, as Chinese characters."""

import re

NUMERALS = "零〇一二两三四五六七八九十"

_DIGITS = "零一二三四五六七八九"
_SCALES = ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十"))
_MOST_DIGITS = 12
_MEASURE_WORDS = "个位只条张本件次天年岁周点杯瓶块元斤种台辆家名人度米倍秒分小公千万亿"
_UNITS = {"°C": "摄氏度", "°": "度", "km": "公里", "kg": "公斤", "cm": "厘米", "mm": "毫米"}
_CURRENCIES = {"¥": "元", "$": "美元", "€": "欧元", "£": "英镑"}
_DECIMAL = r"(?:[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.[0-9]+)?"

PATTERN = (
    r"(?P<date>[12][0-9]{3}[-/][0-9]{1,2}[-/][0-9]{1,2})(?![0-9])"
    r"|(?P<time>[0-9]{1,2}:[0-5][0-9])(?![0-9])"
    r"|(?P<phone>1[0-9]{10}|0[0-9]{2,3}-[0-9]{7,8})(?![0-9元])"
    r"|(?P<top>[0-9]{1,6})/(?P<bottom>[0-9]{1,6})(?![0-9])"
    r"|(?P<until>(?<=[0-9%])[-–~](?=[0-9]))"
    rf"|(?P<minus>(?<![A-Za-z])-)?(?P<currency>[¥$€£])?(?P<amount>{_DECIMAL})(?P<scale>[万亿]*)"
    rf"(?P<unit>%| ?(?:{'|'.join(_UNITS)})(?![a-z]))?"
)


def cardinal(number: int) -> str:
    """10500: 一万零五百."""
    words = re.sub("^一十", "十", _full(number))
    return re.sub("(?<![十零])二(?=[千万亿])", "两", words)


def digits(text: str) -> str:
    """2024: 二零二四."""
    return "".join(_DIGITS[int(digit)] for digit in text if digit.isdigit())


def say(found: re.Match[str]) -> str:
    """The characters for a match of ``PATTERN``."""
    if found["date"]:
        year, month, day = re.split("[-/]", found["date"])
        return f"{digits(year)}年{cardinal(int(month))}月{cardinal(int(day))}日"
    if found["time"]:
        hour, minute = map(int, found["time"].split(":"))
        minutes = f"{'零' * (minute < 10)}{cardinal(minute)}分" if minute else ""
        return f"{'两' if hour == 2 else cardinal(hour)}点{minutes}"
    if found["phone"]:
        return digits(found["phone"]).replace("一", "幺")
    if found["top"]:
        return f"{cardinal(int(found['bottom']))}分之{cardinal(int(found['top']))}"
    if found["until"]:
        return "到"
    unit = (found["unit"] or "").strip()
    words = _amount(found) + found["scale"] + _UNITS.get(unit, "")
    sign = ("零下" if unit.startswith("°") else "负") if found["minus"] else ""
    return sign + "百分之" * (unit == "%") + words + _CURRENCIES.get(found["currency"], "")


def _amount(found: re.Match[str]) -> str:
    whole, point, fraction = found["amount"].replace(",", "").partition(".")
    before, after = found.string[: found.start()][-1:], found.string[found.end("amount") :].lstrip()
    is_year = len(whole) == 4 and re.match("(?:[-–~][0-9]{4} ?)?年", after)
    dated = after[:1] in ("月", "日", "号")
    if len(whole) > _MOST_DIGITS or is_year or (whole[0] == "0" and whole[1:] and not dated):
        words = digits(whole)
    elif whole == "2" and not point and before != "第" and after and after[0] in _MEASURE_WORDS:
        words = "两"
    else:
        words = cardinal(int(whole))
    return f"{words}点{digits(fraction)}" if point else words


def _full(number: int) -> str:
    if number < 10:
        return _DIGITS[number]
    size, name = next(scale for scale in _SCALES if number >= scale[0])
    head, rest = divmod(number, size)
    return _full(head) + name + ("零" * (rest < size // 10) + _full(rest) if rest else "")

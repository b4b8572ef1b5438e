import random
import unicodedata

import pytest
from unicode_rbnf import RbnfEngine

from unitsel.errors import UnitselWarning
from unitsel.text.frontend import create_frontend

pytestmark = pytest.mark.filterwarnings("error")

# English and Mandarin have their own front ends.
IN_CLDR = [name for name in RbnfEngine.get_supported_languages() if name[:2] not in ("en", "zh")]
READINGS = """
es|Quedan 15 minutos.|quedan quince minutos
es|Son las 8:30.|son las ocho y treinta
es|a la 1:00|a la una
es|3,14 o 2.5|tres coma catorce o dos punto cinco
es|1.000.000|un millón
es|1.234,50 €|mil doscientos treinta y cuatro euros cincuenta
es|21 € y 1 %|veintiún euros y uno por ciento
es|millones de €|millones de euros
es|el 1.º, la 2ª y el 3er|el primero la segunda y el tercer
es|-5 °C|menos cinco grados celsius
es|10-15|diez quince
es|007|cero cero siete
es|1.2.3|uno dos tres
es|5m en los 80s|cinco metros en los ochenta s
es|hace –5 o «-7»|hace menos cinco o menos siete
es|-€3 y €-4|menos tres euros y menos cuatro euros
es|10–15 o 10 –15|diez quince o diez quince
es|de ,5 a -,25|de cero coma cinco a menos cero coma veinticinco
es|½ o 1¼ km|cero coma cinco o uno coma veinticinco kilómetros
de|am 3.10. um 5|am drei zehn um fünf
de|3.-5. Mai|dritter fünfter mai
de|030/12345|null drei null eins zwei drei vier fünf
de|01/02/2000|null eins null zwei zweitausend
ru|1500 рублей|одна тысяча пятьсот рублей
ja|1500円|千五百 円
es-MX|1,500|mil quinientos
de|am 3. Oktober 1984|am dritten oktober neunzehnhundertvierundachtzig
de|die 2. Liga|die zweite liga
de|Er wurde 30.|er wurde dreißig
de|um 8.30 Uhr oder 1:00 Uhr|um acht uhr dreißig oder ein uhr
de|die 80er|die achtzig er
de|0,05|null komma null fünf
de|1.500 und 20 000|eintausendfünfhundert und zwanzigtausend
deu|15|fünfzehn
fr|le 1er à 8h05|le premier à huit heures cinq
fr|la 1re et la 2ème|la première et la deuxième
fr|1\u202f200,5|mille deux cents virgule cinq
fr-BE|70|septante
ru|5-го мая|пятого мая
ru|1%, 2 % и 5%|один процент два процента и пять процентов
ru|22 км|двадцать два километра
ru|8:05|восемь ноль пять
pl|2,35|dwa przecinek trzydzieści pięć
tr|%15|yüzde on beş
nb|15|femten
sr-Latn|15|petnaest
lt|100000|šimtas tūkstančių
ga|20000|fiche míle
ar|١٥٪|خمسة عشر بالمائة
fa|۲٫۵|دو ممیز پنج
hi|१,००,०००|एक लाख
th|๑๕|สิบ ห้า
am|፭|አምስት
"""


@pytest.mark.parametrize("row", READINGS.strip().splitlines())
def test_a_number_is_read_as_a_speaker_would(row, said):
    language, text, expected = row.split("|")
    assert said(text, create_frontend(language)) == expected


@pytest.mark.parametrize("language", IN_CLDR)
def test_no_digit_is_dropped(language):
    """Changing any one digit changes the words, and nothing is left out with a warning."""
    frontend, rng = create_frontend(language), random.Random(language)

    def reading(text):
        return [word.text for word in frontend.transcript(text)]

    rounds = [f"{first}{'0' * zeros}" for first in (1, 2) for zeros in range(14)]
    assert len({tuple(reading(text)) for text in rounds}) == len(rounds)
    for shape in ("#", "##", "####", "#" * 9, "#" * 18, "0##", "#.0#", "##,##", "1#:3#", "-##"):
        text = "".join(rng.choice("123456789") if c == "#" else c for c in shape)
        words = reading(text)
        for at in (at for at, c in enumerate(text) if c.isdigit()):
            other = f"{text[:at]}{int(text[at]) % 9 + 1}{text[at + 1 :]}"
            assert reading(other) != words, (text, other)


def test_the_digits_of_every_script_are_read(said):
    spanish = create_frontend("es")
    sevens = [c for c in map(chr, range(0x20000)) if unicodedata.decimal(c, 0) == 7]
    assert len(sevens) > 60
    assert {said(2 * seven, spanish) for seven in sevens} == {"setenta y siete"}


def test_a_users_entry_comes_before_the_rules(restored, lexicon, phones):
    voice = restored(create_frontend("ru"), lexicon=lexicon("5 пятёрка\n% проц"))
    assert phones("5 %", voice)[1:] == ["п р о ц"]
    assert phones("5, 15", voice) == ["п я т ё р к а", "п я т н а д ц а т ь"]


def test_a_language_that_cldr_lacks_says_the_listed_digits(restored, lexicon, said):
    voice = restored(create_frontend("quc"), lexicon=lexicon("1 jun"))
    with pytest.warns(UnitselWarning, match="'5'"):
        assert said("ta 151", voice) == "ta 1 1"


def test_a_minus_sign_that_nothing_can_say_is_reported(restored, lexicon):
    voice = restored(create_frontend("quc"), lexicon=lexicon("1 jun"))
    assert voice.unspeakable("ta -1 1-1") == ["−"]

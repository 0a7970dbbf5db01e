"""What headers mean, in English, Spanish, Portuguese and French."""

import re
import unicodedata
from typing import Literal

from app.schemas.base import Unit
from app.schemas.samples import ClassLabel

Role = Literal[
    "summary", "unit", "sample_size", "measure", "date", "year", "month", "day",
    "stock", "trip", "port", "label", "percent", "count", "length",
]  # fmt: skip


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern.replace(', ', '|')})\b")


_TOTAL = "totals?|totales|totais|totaux|sum|suma|soma|somme"
TOTAL = re.compile(
    rf"(grand |gran |sub ?)?({_TOTAL})( general| geral| gral| n| fish| count| catch)?|all( years)?"
)
STATISTIC = re.compile(r"mean|average|media|promedio|moyenne|median|sd|min|max|n|count")
MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none", "nd", "n.d.", "s/d", *"-–—.?", "--"]
)
MEAN_LENGTH = _words("mean, average, avg, promedio, moyenne, talla media, comprimento medio")

LATITUDE = _words("lat, latitude?")
LONGITUDE = _words(r"longitud( \w)?, long( \w+)?")
# A header of these words alone is surely a count. "Number of hooks" is not.
_COUNT = (
    "counts?, freq, frequency, frecuencia, frequencia, frequence, numbers?, num, numero, nombre, "
    "nb, nfish, effectifs?, cantidad, quantidade, qty, catch, captura, individuals, individuos, "
    "individus, ejemplares, hlnoatlngt, hlno, canum"
)
_LINKS = "n|no|of|de|d|at|length|fish|peces|peixes|poissons|measured"
PLAIN_COUNT = re.compile(rf"(({_COUNT.replace(', ', '|')}|{_LINKS})\b ?)+")

# The first that matches decides, so "trip date" is a date and "fish number" no count.
_ROLES: dict[Role, re.Pattern[str]] = {
    "unit": _words("units?, unidad, unidade, unite"),
    "sample_size": _words("n ?samps?, sample size, neff"),
    "measure": _words(
        "age, edad, idade, year class, cohort, birth, weight, wt, peso, poids, mass, kg, "
        "maturity, madurez, lat, latitude?, lon, longitude, depth, mesh, width, cumulative, "
        "acumulada, specimen, otolith, tag, hooks?, record, ^id$, fish id"
    ),
    "date": _words("date, fecha, ^data, datum"),
    "year": _words("year, yr, ano, anio, annee, ^an$"),
    "month": _words("month, mes, mois"),
    "day": _words("day, dia, jour"),
    "stock": _words(
        "species, stock, especie, espece, taxon, sp, spp, scientific, cientifico, scientifique"
    ),
    "trip": _words(
        "trip, haul, tow, set, station, cruise, field no, lance, viaje, viagem, marea, maree, "
        "trait, sortie, estacion, estacao, arrasto, cluster, sample (id|no|number), "
        "^sample$, ^muestra$, ^amostra$, ^echantillon$"
    ),
    "port": _words("port, puerto, porto, landing, site, vessel, boat, barco, embarcacion, navire"),
    "label": _words(
        "id, code, sex, sexo, sexe, fleet, flota, frota, gear, arte, engin, quarter, trimestre, "
        "season, week, area, zone, zona, fish (no|number)"
    ),
    "percent": _words("percent, percentage, pct, proportion, porcentaje, porcentagem, pourcentage"),
    "count": _words(f"{_COUNT}, ^n, ^no, ^fish$"),
    "length": _words(
        r"\w*lengths?, len, lngt\w*, size, tallas?, longitud, long, largo, comprimentos?, comp, "
        "tamanho, longueurs?, tailles?, (tl|fl|sl|cl|lt|lf|lh|ls|ct|cf|ml|ltot)(cm|mm)?, ^l, "
        "class, clase, classe, bins?, mid ?points?, mids?, interval, intervalo, limite?, "
        "^lower$, ^upper$, ^cm$, ^mm$"
    ),
}
_UNITS: dict[Unit, re.Pattern[str]] = {
    "mm": _words(r"\w{0,4}mm, mill?imet\w+"),
    "cm": _words(r"\w{0,4}cm, centimet\w+"),
    "in": _words("inch, inches, in$, pulgadas, polegadas, pouces"),
}
_CLASS_LABELS: dict[ClassLabel, re.Pattern[str]] = {
    "midpoint": _words(
        r"mid\w*, ml, marca, p[ou]n?n?to medio, centro, centre, center, central\w*, milieu"
    ),
    "lower": _words(r"lower, low, from, min, inf, inferior, inferieure?, desde"),
}
CLASSES = _words("class, clase, classe, bins?, interval, intervalo")
UPPER = _words("upper, to, max, sup, superior, superieure?, hasta")


def plain(text: str) -> str:
    """Lower-case words without accents: TotalLength_(cm) is "total length cm"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{2}$)", " ", text[:300])
    letters = unicodedata.normalize("NFKD", spaced.replace("%", " percent ")).casefold()
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def role_of(header: str) -> Role | None:
    words = plain(header)
    if header == "#":
        return "measure"
    if TOTAL.fullmatch(words):
        return "summary"
    return next((role for role, pattern in _ROLES.items() if pattern.search(words)), None)


def speaks_of_length(text: str) -> bool:
    return bool(_ROLES["length"].search(plain(text))) and "mesh" not in plain(text)


def unit_in(text: str) -> Unit | None:
    found = [unit for unit, pattern in _UNITS.items() if pattern.search(plain(text))]
    return found[0] if len(found) == 1 else None


def class_label_in(text: str) -> ClassLabel | None:
    return next((name for name, found in _CLASS_LABELS.items() if found.search(plain(text))), None)

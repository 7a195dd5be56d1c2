"""The spellings of columns and units. To teach the reader a new one, add it here.

Names are matched in lower case, without accents, spaces, underscores or brackets, and with Greek
letters spelled out. Units keep their case where it matters: mPa is not MPa.
"""

from math import pi

# How a unit is shown: its pattern, and the factor that gives rad/s, Pa, Pa·s, rad, a fraction or s.
_PASCALS = {
    "Pa": ("(?i:pa|pascals?)", 1.0),
    "kPa": ("(?i:kpa)", 1e3),
    "MPa": ("M(?i:pa)", 1e6),
    "GPa": ("(?i:gpa)", 1e9),
    "mPa": ("mPa", 1e-3),
    "µPa": ("[μu]Pa", 1e-6),
}
_TIMES_SECOND = "[.·⋅* _-]?(?i:s|sec)"
UNITS = {
    "frequency": {
        "rad/s": (r"(?i:rad(ian)?s?([ _]?(/|per|p)[ _]?|[.·⋅* _])?s(ec(ond)?)?(-1)?)", 1.0),
        "Hz": ("(?i:hz|hertz)", 2 * pi),
        "kHz": ("(?i:khz)", 2e3 * pi),
        "mHz": ("mHz", 2e-3 * pi),
        "1/s": ("(?i:1 ?/ ?s(ec)?|s(ec)?-1)", 1.0),
    },
    "viscosity": {f"{name}·s": (text + _TIMES_SECOND, factor) for name, (text, factor) in _PASCALS.items()},
    "stress": {
        **{name: (f"{text}(?!{_TIMES_SECOND}\\b)", factor) for name, (text, factor) in _PASCALS.items()},
        "N/m²": ("N/m2", 1.0),
        "dyn/cm²": ("(?i:dyn(es?)?/cm2)", 0.1),
    },
    "angle": {"deg": ("(?i:°|deg(rees?)?)", pi / 180), "rad": ("(?i:rad(ians?)?)", 1.0)},
    "strain": {
        "%": ("(?i:%|percent|pct)", 0.01),
        "1": (r"(?i:(?<=[(\[])[1-](?=[)\]])|(?<=in )-|(?<=/ )[1-]$|fraction|unitless|strain units?)", 1.0),
    },
    "time": {"s": ("(?i:s|secs?|seconds?)", 1.0), "ms": ("ms", 1e-3), "min": ("(?i:min)", 60.0)},
    "temperature": {"°C": ("(?i:(°|deg ?)?c)", 1.0), "K": ("K", 1.0), "°F": ("°F", 1.0)},
    "none": {},
}
# Text that is meant as a unit, although it may be none of the above.
UNIT_LIKE = r"(?i:\w?pa.?s?|\w?hz|rpm|psi|bar|cp|poise|rad\b.*)"

_FREQUENCY = "freq(uency|uencies|uence|uenz)?"
_SHEAR = "(shear|decisaillement)?"
# quantity: its dimension and its spellings
QUANTITIES = {
    "omega": (
        "frequency",
        f"(angular|ang|radial|circular|kreis){_FREQUENCY}(omega|w)?|({_FREQUENCY})?(omega|w)|pulsation"
        "|frequenceangulaire",
    ),
    "frequency": ("frequency", f"(osc(illation)?)?{_FREQUENCY}"),
    "f": ("frequency", f"({_FREQUENCY})?(f|nu)"),
    "amplitude": (
        "strain",
        f"({_SHEAR}strain|gamma)?amp(l|litude)?(gamma0?)?|(strain)?gamma[0oa]|strain0"
        "|(osc(illation)?|complexshear)strain",
    ),
    "strain": ("strain", f"{_SHEAR}strain(gamma)?|gamma|(scher)?deformation{_SHEAR}"),
    "strain_min": ("strain", "strainmin"),
    "strain_max": ("strain", "strainmax"),
    "stress": ("stress", f"{_SHEAR}stress(sigma|tau)?|(sigma|tau)(12|xy)?|contrainte{_SHEAR}|schubspannung"),
    "time": ("time", "(step|period|run|elapsed)?timet?|t|temps|zeit"),
    "temperature": ("temperature", "(sample)?temp(erature?)?t?|t"),
    "sample": ("none", "(sample|specimen|material)(name|id|no|label)?|name|label|probe|echantillon"),
    "step": (
        "none",
        "(action|step|test|run|sweep|series|batch|experiment|dataset)(name|id|no)?|seg(index|ment)",
    ),
    "excluded": ("none", "excluded?"),
}

# The name of a modulus is a string of these words, in any order.
MODULUS_WORDS = {
    "base": "g modulus moduli module modul mod",
    "filler": "shear dynamic intrinsic linear component part of de",
    "maos": "maos nonlinear",
    "complex": "* star complex",
    "g33": "33",
    "g31": "31",
    "linear": "11",
    "g3": "3 thirdharmonic 3rdharmonic",
    "g1": "1 firstharmonic 1stharmonic",
    "storage": "' p prime singleprime re real r storage elastic stockage conservation speicher",
    "loss": "'' pp dp doubleprime dblprime dprime pprime 2prime primeprime im imag imaginary i loss viscous "
    "perte verlust",
    "size": "| abs mag magnitude",
    "phase": "delta phi phase phaseangle phaseshift lossangle angle arg",
    "error": "error err se sem stderr standarderror uncertainty sd std stdev stddev",
}
# Words that name a column without any G or "modulus" beside them.
STANDALONE = {"storage", "loss", "re", "real", "im", "imag", "imaginary"} | {
    word for word in MODULUS_WORDS["phase"].split() if word not in ("angle", "arg")
}

# Remarks in a heading that change nothing.
REMARKS = r"(?i)(?<=\S) ?\((omega|w|t|action|sequence|waveform|[^()]*sinuso[^()]*)\)|\bwaveform\b"
# Beside the name of a modulus, these mean that the column holds something else.
NOT_A_LABEL = (
    r"(?i)[/*|'=×]|\bx ?\d|\d ?e[+-]?\d|\b10+\b(?! ?[°a-z%])|^\W*(33|31)\b|^[579]$|harmonic"
    r"|\b(third|3rd|fifth|5th|nonlinear"
    r"|log\d*|lg|ln|abs|neg\w*|minus|sin|cos|tan|delta|sigma|d|norm\w*|ratio|rel\w*|over|per|div|times|fit\w*|model"
    r"|pred\w*|calc\w*|theor\w*|resid\w*|min|max|upper|lower|ci|var\w*|slope|cross\w*|error|err|std|sd|se"
    r"|double|prime|[ML])\b"
)

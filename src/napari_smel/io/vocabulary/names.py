"""The spellings of the names of columns. To teach the reader a new one, add it here.

Names are matched in lower case, without accents, spaces, underscores or brackets, and with Greek
letters spelled out.
"""

FAMILIES = ("g33", "g31", "linear", "g1", "g3")
FREQUENCIES = ("omega", "frequency", "f")  # the most trusted first

_FREQUENCY = "(freq(uency|uencies|uence|uenz|uenza|uencia)?|frecuencia|周波数|振動数|频率|頻率)"
_SHEAR = "(shear|decisaillement)?"
# quantity: its dimension and its spellings
QUANTITIES = {
    "omega": (
        "frequency",
        f"(angular|ang|radial|circular|kreis|winkel|角|圆){_FREQUENCY}(omega|w)?|({_FREQUENCY})?(omega|w)|pulsation"
        f"|pulsazione|{_FREQUENCY}(angulaire|angular|angolare)(omega|w)?",
    ),
    "frequency": ("frequency", f"(osc(illation)?)?{_FREQUENCY}"),
    "f": ("frequency", f"({_FREQUENCY})?(f|nu)"),
    "amplitude": (
        "strain",
        f"({_SHEAR}strain|gamma)?amp(l|litude)?(gamma0?)?|(strain)?gamma[0oa]|strain0"
        "|(osc(illation)?|complexshear)strain",
    ),
    "strain": (
        "strain",
        f"{_SHEAR}strain(gamma)?|gamma|(scher)?deformation{_SHEAR}|deforma(cion|cao|zione)|应变|歪み?",
    ),
    "strain_min": ("strain", "strainmin"),
    "strain_max": ("strain", "strainmax"),
    "stress": ("stress", f"{_SHEAR}stress(sigma|tau)?|(sigma|tau)(12|xy)?|contrainte{_SHEAR}|schubspannung"),
    "time": ("time", "(step|period|run|elapsed)?timet?|t|temps|zeit|ti?empo|时间|時間"),
    "temperature": ("temperature", "(sample)?temp(eratur[ea]?)?t?|t|温度"),
    "sample": (
        "none",
        "(sample|specimen|material)(name|id|no|label)?|name|label|probe|echantillon"
        "|muestra|amostra|campione|样品|試料",
    ),
    "step": (
        "none",
        "(action|step|test|run|sweep|series|batch|experiment|dataset|set)(name|id|no)?|seg(index|ment)",
    ),
    "excluded": ("none", "excluded?"),
}

_OVER = "(/|over|to|by)?"
_THIRD = "(third|3rd)harmonic"
_INTENSITY = (
    rf"i3{_OVER}i?1|(sigma|tau|stress|a)3{_OVER}(sigma|tau|stress|a)1|\|?g\*?3\*?\|?{_OVER}\|?g\*?1\*?\|?"
    f"|i3omega1?/i1?omega1?|rel(ative)?{_THIRD}(intensity)?|{_THIRD}(ratio|(relative)?intensity(ratio)?)"
)
_PRIME = "('|p|prime)?"
_TWO_PRIMES = "(''|pp|doubleprime)"
# RheoCompass writes "Storage Modulus for Large Strain" or "Verlustmodul bei kleinster Deformation".
_STORAGE, _LOSS = "(storagemodulus|speichermodul)", "(lossmodulus|verlustmodul)"
_STRAIN_OR_RATE = "((shear)?strain(rate)?|(shear)?rate|(scher)?deformation|scherrate)"
_AT_LARGE = f"(for|at|fur|bei)(large(st)?|max(imum)?|gro(ß|ss)t?er?){_STRAIN_OR_RATE}"
_AT_MINIMUM = f"(for|at|fur|bei)(min(imum|imal)?|smallest|kleinster?){_STRAIN_OR_RATE}"
# Other ways to state the third harmonic. (family, part): the dimension and the spellings
MEASURES = {
    ("intensity", "ratio"): (
        "strain",
        f"((relative)?intensity|(harmonic|intensity)?ratio)?({_INTENSITY})(ratio)?",
    ),
    ("intensity", "phase"): ("angle", f"(phase|phi|delta)(of)?(i3|3/1|i3{_OVER}i?1)|(i3|i3{_OVER}i?1)phase"),
    ("chebyshev ratio", "e"): ("strain", f"e3{_OVER}e1|e3/1"),
    ("chebyshev ratio", "v"): ("strain", f"(v|nu)3{_OVER}(v|nu)1|v3/1"),
    ("lissajous", "G'M"): (
        "stress",
        f"(min(imum)?strain(elastic)?modulus|{_STORAGE}{_AT_MINIMUM})?(g{_PRIME}m{_PRIME})?",
    ),
    ("lissajous", "G'L"): (
        "stress",
        f"(largestrain(elastic)?modulus|{_STORAGE}{_AT_LARGE})?(g{_PRIME}l{_PRIME})?",
    ),
    ("lissajous", "G''M"): ("stress", f"({_LOSS}{_AT_MINIMUM})?(g{_TWO_PRIMES}m|gm{_TWO_PRIMES})?"),
    ("lissajous", "G''L"): ("stress", f"({_LOSS}{_AT_LARGE})?(g{_TWO_PRIMES}l|gl{_TWO_PRIMES})?"),
    ("lissajous", "eta'M"): (
        "viscosity",
        f"(min(imum)?(strain|shear)?rate(dynamic)?viscosity)?(eta{_PRIME}m{_PRIME})?",
    ),
    ("lissajous", "eta'L"): (
        "viscosity",
        f"(large(strain|shear)?rate(dynamic)?viscosity)?(eta{_PRIME}l{_PRIME})?",
    ),
}
MEASURE_FAMILIES = tuple(dict.fromkeys(family for family, _ in MEASURES))

# |η*| is only used to find a frequency that is not stated, so it is none of the QUANTITIES.
COMPLEX_VISCOSITY = (
    r"(complex(shear)?viscosity|(betragder)?komplexen?viskositat|viscositecomplexe)?(\|?eta\*\|?)?"
)

# The name of a modulus is a string of these words, in any order.
MODULUS_WORDS = {
    "base": "g modulus moduli module modulo modul mod 模量 弾性率",
    "filler": "shear dynamic intrinsic linear component part of de di schub cisaillement 剪切",
    "maos": "maos nonlinear",
    "complex": "* star complex complexe complexo complejo complesso komplexer 复数 复 複素",
    "g33": "33",
    "g31": "31",
    "linear": "11",
    "g3": "3 thirdharmonic 3rdharmonic",
    "g1": "1 firstharmonic 1stharmonic",
    "storage": "' p prime dash singleprime re real r storage stor elastic stockage conservation elastique "
    "speicher almacenamiento armazenamento elastico conservativo 储能 储存 存储 弹性 貯蔵",
    "loss": "'' pp dp doubleprime dblprime dprime pprime 2prime primeprime second seconde doubledash "
    "im imag imaginary i loss viscous "
    "perte visqueux verlust perdida perdidas perda perdita viscoso dissipativo 损耗 损失 粘性 黏性 損失",
    "size": "| abs mag magnitude",
    "phase": "delta phi phase phaseangle phaseshift lossangle angle arg phasenwinkel "
    "phasenverschiebungswinkel angledephase dephasage angulodefase 相位角 位相角",
    "error": "error err se sem stderr standarderror uncertainty sd std stdev stddev",
}
# Words that name a column without any G or "modulus" beside them.
STANDALONE = {"storage", "loss", "re", "real", "im", "imag", "imaginary"} | {
    word for word in MODULUS_WORDS["phase"].split() if word not in ("angle", "arg")
}

# A column with one of these in its name is some further result: no abscissa, and neither G′ nor G″.
RESULTS = r"(?i)tan|visco|\beta|η|torque|force|gap|complian|factor|status|\b(sd|std|err)"
# With one of these, it holds some kind of modulus or compliance.
LIKE_A_MODULUS = r"(?i)modul|(?<![a-z])[gej]\W?['′″\"*]"

# Remarks in a heading that change nothing.
REMARKS = r"(?i)(?<=\S) ?\((omega|w|t|action|sequence|waveform|[^()]*sinuso[^()]*)\)|\bwaveform\b"
# The shift factor of a master curve, before a name or after it: aT·ω, G′/bT.
_FACTOR = "[ab][_(]?T[)]?"
SHIFTED = (
    rf"^{_FACTOR} ?[*·⋅×x.]? ?(?=omega|w|f|G)",
    rf"(?:(?<=omega)|(?<=^[wf])|(?<=['*]))(?: ?[*·⋅×x./] ?| )?{_FACTOR}(?![A-Za-z])",
)
# Beside the name of a modulus, these mean that the column holds something else.
NOT_A_LABEL = (
    r"(?i)[/*|'=×]|\bx ?\d|\d ?e[+-]?\d|\b10+\b(?! ?[°a-z%])|^\W*(33|31)\b|^[579]$|harmonic"
    r"|\b(third|3rd|fifth|5th|nonlinear"
    r"|log\d*|lg|ln|abs|neg\w*|minus|sin|cos|tan|delta|sigma|d|norm\w*|ratio|rel\w*|over|per|div|times|fit\w*|model"
    r"|pred\w*|calc\w*|theor\w*|resid\w*|min|max|upper|lower|ci|var\w*|slope|cross\w*|error|err|std|sd|se"
    r"|double|prime|[ML])\b"
)

"""What a fault in G* means for a G33 from the same runs, in which the fault itself is hard to see."""

from napari_smel.core.data.arrays import Floats
from napari_smel.core.verdict.causes import Diagnosis
from napari_smel.core.verdict.result import EvidenceResult
from napari_smel.core.wording import short

SHARED_FAULTS = {
    Diagnosis.DRIFT: "that the sample changed",
    Diagnosis.INERTIA: "inertia, which is nine times larger at 3ω",
    Diagnosis.NEGATIVE: "that the sign of the stress is reversed",
    Diagnosis.SIGN: "a reversed sign",
}


def caution(omega: Floats, linear: EvidenceResult) -> str:
    """A sentence on those of the frequencies `omega` of G33 that are suspect, if any are."""
    if linear.diagnosis not in SHARED_FAULTS:
        return ""
    low, high = linear.trusted or (omega[-1], omega[0])
    if linear.diagnosis == Diagnosis.INERTIA:
        low, high = omega[0], high / 3
    sides = []
    if omega[0] < low:
        sides.append(f"below {short(low)}")
    if omega[-1] > high:
        sides.append(f"above {short(high)}")
    if not sides:
        return ""
    spared = (omega >= low) & (omega <= high)
    where = f"{' and '.join(sides)} rad/s" if linear.trusted and spared.any() else "at every frequency"
    return f"G33 is suspect {where}: G* from the same runs shows {SHARED_FAULTS[linear.diagnosis]}."

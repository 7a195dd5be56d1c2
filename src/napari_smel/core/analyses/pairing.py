"""What the test of G* means for a G33 beside it, whether G* is the sweep's own or that of a paired sweep."""

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.wording import frequencies, short

PAIRED_NOTE = "Paired G*: "
# The faults that G* shows plainly, and that spoil a G33 from the same runs without showing in it.
SHARED_FAULTS = {
    Diagnosis.DRIFT: "that the sample changed",
    Diagnosis.INERTIA: "inertia, which is nine times larger at 3ω",
    Diagnosis.AMPLITUDE: "a strain beyond the linear range",
    Diagnosis.NEGATIVE: "that the sign of the stress is reversed",
    Diagnosis.SIGN: "a reversed sign",
}


def notes_on_pairing(paired: Sweep, its_notes: list[str], *, is_used: bool) -> list[str]:
    """Say where G* comes from, and pass on the notes of that sweep."""
    if not is_used:
        return [f"G* is not taken from “{paired.name}”: this sweep has no G33 to pair it with."]
    return [f"G* is taken from the paired sweep “{paired.name}”.", *(PAIRED_NOTE + n for n in its_notes)]


def notes_on_linear(linear: EvidenceResult) -> list[str]:
    """Say how far the fit of an inconsistent G* is used for the analyses of G33."""
    if not linear.has_sound_fit:
        return ["G* is inconsistent, so it is neither interpolated nor used to judge separability."]
    if linear.verdict == Verdict.INCONSISTENT and linear.trusted:
        where = frequencies(*linear.trusted)
        return [f"G* is inconsistent, so its fit is used only from {where}, where it can be trusted."]
    return []


def caution(omega: Floats, linear: EvidenceResult) -> str:
    """Say which of the frequencies `omega` of G33 are suspect, given the test of G* from the same runs."""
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
    unaffected = (omega >= low) & (omega <= high)
    where = f"{' and '.join(sides)} rad/s" if linear.trusted and unaffected.any() else "at every frequency"
    return f"G33 is suspect {where}: G* from the same runs shows {SHARED_FAULTS[linear.diagnosis]}."

"""Shifted blocks, and headers whose words cover several columns or spell the moduli in other ways."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import close, lines, said

OMEGA = np.geomspace(0.1, 100, 10)
SHIFTS = (0.2, 1, 6)


def maxwell(omega):
    return 1000j * omega / (1 + 1j * omega)


G = maxwell(OMEGA)


@pytest.mark.parametrize("first", ["", "Freq"])
@pytest.mark.parametrize("vertical", [1, 1.1])
def test_raw_moduli_do_not_take_the_shifted_frequencies_of_their_neighbour(write, first, vertical):
    blocks = [(maxwell(a * OMEGA), a * OMEGA, vertical * maxwell(a * OMEGA)) for a in SHIFTS]
    sweeps = read(write(first + ",G',G'',Freq,G',G''" * 3, *lines(OMEGA, *sum(blocks, ()))))
    if first:
        raw, *sweeps = sweeps
        close(raw.omega, OMEGA)
        close(raw.linear, maxwell(SHIFTS[0] * OMEGA))
    assert len(sweeps) == 3
    for sweep, shift in zip(sweeps, SHIFTS, strict=True):
        close(sweep.omega, shift * OMEGA)
        close(sweep.linear, vertical * maxwell(shift * OMEGA))
    assert "columns 7-8 below line 1 have no frequencies of their own" in " ".join(sweeps[0].passed_over)
    assert all("--cells" in text for text in sweeps[0].passed_over)


def test_shifted_frequencies_after_each_block_are_not_given_to_the_next(write):
    blocks = [(maxwell(a * OMEGA), a * OMEGA) for a in SHIFTS]
    (sweep,) = read(write("w" + ",G',G'',w" * 3, *lines(OMEGA, *sum(blocks, ()))))
    close(sweep.omega, OMEGA)
    close(sweep.linear, maxwell(SHIFTS[0] * OMEGA))
    assert ["either side" in text for text in sweep.passed_over] == [True, True]


@pytest.mark.parametrize("moduli", [[G, 2 * G, 3 * G, 4 * G], [maxwell(k * OMEGA) for k in (1, 1.1, 3, 3.3)]])
def test_replicates_of_two_samples_still_share_their_frequencies(write, moduli):
    sweeps = read(
        write("w,G',G'',G',G'',w,G',G'',G',G''", *lines(OMEGA, *moduli[:2], 3 * OMEGA, *moduli[2:]))
    )
    close([sweep.omega for sweep in sweeps], [OMEGA, OMEGA, 3 * OMEGA, 3 * OMEGA])
    close([sweep.linear for sweep in sweeps], moduli)


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("indent", ["", "\t"])
def test_a_modulus_may_be_named_anywhere_above_its_replicates(write, place, indent):
    factors = (1, 2, 3, 2, 0.5)
    header = indent + "\t" * (1 + place) + "G' (Pa)" + "\t" * 5 + "G'' (Pa)"
    numbers = lines(OMEGA, *(k * G.real for k in factors), *(k * G.imag for k in factors), sep="\t")
    sweeps = read(
        write(header, "gel w (rad/s)" + "\tA\tB\tC\tmean\tSEM" * 2, *(indent + one for one in numbers))
    )
    assert [sweep.name for sweep in sweeps] == ["A", "B", "C"]
    close([sweep.omega for sweep in sweeps], [OMEGA] * 3)
    close([sweep.linear for sweep in sweeps], [G, 2 * G, 3 * G])


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("Site A,,,,,,Site B,,,,,", ["Site A, new", "Site A, old", "Site B, new", "Site B, old"]),
        ("Site A,,,Site B,,,,,,,,", ["Site A, new", "Site B, old", "new", "old"]),
    ],
)
def test_a_label_covers_equally_large_groups_of_blocks(write, top, names):
    numbers = lines(OMEGA, G, OMEGA, 2 * G, OMEGA, 3 * G, OMEGA, 4 * G)
    sweeps = read(write(top, "new,,,old,,,new,,,old,,", ",".join(["w,G',G''"] * 4), *numbers))
    assert [sweep.name for sweep in sweeps] == names


@pytest.mark.parametrize("header", ["w,G1_kPa,G2_kPa", "w,G₁ (kPa),G₂ (kPa)", "w,E1 [kPa],E2 [kPa]"])
def test_g1_and_g2_are_the_two_parts(write, header):
    (sweep,) = read(write(header, *lines(OMEGA, G / 1e3)))
    close(sweep.linear, G)
    assert "are taken for the storage and loss moduli" in said(sweep)


def test_beside_g3_they_are_not(write):
    with pytest.raises(SmelError):
        read(write("w,G1,G2,G3", *lines(OMEGA, G, abs(G))))


def test_mpa_in_lower_case_is_megapascal_with_a_note(write):
    (sweep,) = read(write("omega_rad_s,storage_modulus_mpa,loss_modulus_mpa", *lines(OMEGA, G / 1e6)))
    close(sweep.linear, G)
    assert "could be mPa or MPa; MPa is assumed" in said(sweep)


@pytest.mark.parametrize("encoding", ["utf-8", "iso2022_jp", "cp932"])
def test_japanese_series_are_named_by_their_name_line(write, encoding):
    text = []
    for name, factor in (("試料A", 1), ("試料B", 2)):
        text += [f"名前:,,{name}", "", "ノーマルフォース,,FN = 2 N", "", "角周波数,貯蔵弾性率,損失弾性率"]
        text += ["[rad/s],[Pa],[Pa]", *lines(OMEGA, factor * G), ""]
    sweeps = read(write(*text, encoding=encoding))
    assert [sweep.name for sweep in sweeps] == ["試料A", "試料B"]
    close([sweep.linear for sweep in sweeps], [G, 2 * G])

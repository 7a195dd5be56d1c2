import finite_amplitude as fluid

from napari_smel.io.saved.sweep import save
from napari_smel.plugin.state.work import work_of

from helpers import close


def test_pairing_gives_g33_and_unpairing_takes_it_back(viewer, write, tmp_path):
    save(fluid.linear(), tmp_path / "linear.csv")
    (layer,) = viewer.open(write(*fluid.table(fluid.SMALL)), plugin="napari-smel")
    (linear,) = viewer.open(tmp_path / "linear.csv", plugin="napari-smel")
    work = work_of(viewer)
    work.set_pair(layer, linear)
    report = work.analysis_of(layer).result.judged().report
    assert (report.headline, "edited" in " ".join(report.notes)) == ("consistent", False)
    close(report.sweep.strain, fluid.SMALL)
    work.set_pair(layer, None)
    sweep = work.analysis_of(layer).now.sweep
    assert (sweep.usable("g33").any(), sweep.strain) == (False, None)

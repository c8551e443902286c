"""The simulator's planted truths, as the pipeline finds them."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RBFInterpolator
from support import SHARED, analyse, needs_shared, plan_of

from restropy.features.outer_ring import outer_ring
from restropy.figures.results import Results
from restropy.figures.scalp import interpolated, scalp_maps
from restropy.ingest.raw_pass import inspect
from restropy.ingest.recording import OpenRecording
from restropy.regions.layout import TEN_TWENTY, flattened, regions_by_position
from restropy.settings.cohort import Reading
from restropy.simulate.sensors import ELECTRODES, sensor_layout
from restropy.statistics.study import statistics_tables


def simulated(sensors, n, slowing=0, **settings):
    groups = {"patients": {"n": n, "slowing": slowing}, "controls": {"n": n}}
    return {
        "simulate": {"sensors": sensors, "sampling_rate": 256 if sensors == "eeg19" else 678.17, **groups, **settings}
    }


@pytest.mark.parametrize(("sensors", "n", "protocol"), [("eeg19", 15, "abasolo2006"), ("meg148", 5, "hornero2008")])
def test_artefacts_are_rejected_and_clean_epochs_kept(here, sensors, n, protocol):
    tables = analyse(simulated(sensors, n, 0.8), protocol, measures=["lzc"])
    planted = pd.read_csv("simulated/c/sourcedata/planted_artefacts.tsv", sep="\t")
    rejected = set(tables["rejected_epochs"][["subject", "channel", "epoch"]].itertuples(index=False, name=None))
    seconds, count = tables["rejected_epochs"].duration[0], tables["subjects"].epochs_cut[0]
    touched, centres = set(), {"blink": set(), "muscle": set(), "dead": set()}
    for row in planted.itertuples():
        first, middle, last = (
            min(int((row.onset + share * row.duration) // seconds) + 1, count) for share in (0, 0.5, 1)
        )
        touched |= {(row.subject, row.channel, epoch) for epoch in range(first, last + 1)}
        centres[row.kind].add((row.subject, row.channel, middle))
    shares = {kind: len(epochs & rejected) / len(epochs) for kind, epochs in centres.items()}
    shares["clean"] = 1 - len(rejected - touched) / (2 * n * len(tables["sensors"]) * count - len(touched))
    print(shares)
    assert min(shares.values()) >= 0.95


@pytest.mark.parametrize(("sensors", "region", "side"), [("eeg19", "left_lateral", -1), ("meg148", "right_lateral", 1)])
def test_a_planted_effect_is_found_in_its_region_and_drawn_on_its_side(here, sensors, region, side):
    cohort = simulated(sensors, 10, 2.5, region=region, seconds=20, artefacts=False)
    tables, study = (
        analyse(cohort, "gomez2013", measures=["mf"]),
        plan_of(cohort, "gomez2013", measures=["mf"]).studies["s"],
    )
    tables |= statistics_tables(tables, tables["design"], study.protocol)
    tests = tables["group_tests"].set_index("site")
    assert tests.p.idxmin() == region
    assert tests.significant[region]
    assert not tests.significant[{"left_lateral": "right_lateral", "right_lateral": "left_lateral"}[region]]

    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figure = scalp_maps(Results(study.protocol, study.info, tables.pop("design"), tables), "mf").figure
    canvas, head = FigureCanvasAgg(figure), [ax for ax in figure.axes if ax.images and ax.patches][-1]
    canvas.draw()
    pixels, box = np.asarray(canvas.buffer_rgba())[::-1].astype(int), head.get_window_extent()
    head_pixels = pixels[int(box.y0) : int(box.y1), int(box.x0) : int(box.x1)]
    blueness = (head_pixels[..., 2] - head_pixels[..., 0]).clip(0).sum(axis=0)
    assert side * np.average(np.linspace(-1, 1, len(blueness)), weights=blueness) > 0.15
    assert {text.get_text(): np.sign(text.get_position()[0]) for text in head.texts} == {"L": -1, "R": 1}


@pytest.mark.parametrize(("count", "kernel"), [(4, "thin_plate_spline"), (148, "thin_plate_spline"), (5, "linear")])
def test_a_scalp_maps_surface_is_scipys_spline(count, kernel):
    x, y, values = np.random.default_rng(count).uniform(-1, 1, (3, count))
    points, axis = np.c_[x, x / 2 if kernel == "linear" else y], np.linspace(-1.1, 1.1, 64)
    spline = RBFInterpolator(points, values, kernel=kernel, smoothing=1e-6)
    expected = np.array([spline([(right, front) for right in axis]) for front in axis])
    assert interpolated(points, values) == pytest.approx(expected.clip(values.min(), values.max()), abs=1e-7)


def test_the_position_rule_gives_the_ten_twenty_regions():
    found = dict(zip(ELECTRODES, regions_by_position(flattened(sensor_layout("eeg19"))), strict=True))
    assert found == {site: region for region, sites in TEN_TWENTY.items() for site in sites}


def test_regions_and_outer_ring_are_symmetric():
    helmet = sensor_layout("meg148")
    regions, mirrored = (regions_by_position(flattened(helmet * [side, 1, 1])) for side in (1, -1))
    assert [
        name.replace("left", "right") if "left" in name else name.replace("right", "left") for name in mirrored
    ] == regions
    rim = outer_ring(helmet)
    assert rim[-20:].all()
    assert not rim[:81].any()
    assert (rim == outer_ring(helmet * [-1, 1, 1])).all()


@needs_shared
def test_regions_of_a_real_helmet_agree_with_its_sensor_names():
    """CTF names hold side and lobe: MLT is left temporal, MZO midline occipital."""
    found = inspect(OpenRecording([SHARED / "data/formats/fif-meg/test_ctf_comp_raw.fif"], Reading()))
    regions = pd.Series(
        regions_by_position(flattened(np.array(found.directions))), [label[:3] for label in found.labels]
    )
    expected = {"MLT": "left_lateral", "MRT": "right_lateral", "MZF": "anterior", "MZO": "posterior", "MZC": "central"}
    assert {name: regions[name].mode()[0] for name in expected} == expected
    assert 30 < outer_ring(np.array(found.directions)).sum() < 70


def test_a_users_table_replaces_the_regions_and_the_ring_is_recorded(here):
    (here / "regions.csv").write_text("Channel;Region\nA1;top\nA2;Top\nA148;rim\n")
    tables = analyse(simulated("meg148", 3, seconds=31, artefacts=False), "bruna2010", regions="regions.csv")
    assert tables["region_features"].groupby("region").n_channels.max().drop("global").to_dict() == {"top": 2}
    assert ("A148", "in the outer ring") in set(
        zip(tables["exclusions"].channel, tables["exclusions"].reason, strict=True)
    )

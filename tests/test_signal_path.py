"""From raw samples to features: filters, defects, selection, and subjects who differ in awkward ways."""

from fractions import Fraction
from pathlib import Path

import definitions
import mne
import numpy as np
import pandas as pd
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import resample_poly
from support import RATE, SITES, analyse, eeg, make_cohort, plan_of, raw_of, save, values_of

from restropy import InputError
from restropy.ingest import fif_buffers
from restropy.ingest.defects import channel_defects
from restropy.ingest.raw_pass import inspect
from restropy.ingest.recording import OpenRecording
from restropy.preprocess import filters
from restropy.preprocess.downsampling import downsampled
from restropy.preprocess.filters import band_pass
from restropy.preprocess.rates import reached_rate
from restropy.preprocess.taps import anti_alias_taps
from restropy.settings.cohort import Reading
from restropy.settings.steps import Filtering


@pytest.fixture
def cohort(here):
    return make_cohort(here)


def rejected(tables, subject="s0"):
    rows = tables["rejected_epochs"].query("subject == @subject")
    return set(zip(rows.channel, rows.epoch, rows.reason, strict=True))


@pytest.mark.parametrize("rate", [678.17, 500, 1000, 256, 2048])
def test_anti_alias_filter(rate):
    time, new_rate = np.arange(round(20 * rate)) / rate, reached_rate(rate, 169.55)
    assert new_rate == pytest.approx(169.55, rel=1e-4)
    kept = filters.downsample(np.sin(2 * np.pi * 69 * time), rate, 169.55, 70)
    assert_allclose(kept[200:-200], np.sin(2 * np.pi * 69 * np.arange(len(kept)) / new_rate)[200:-200], atol=0.01)
    assert np.abs(filters.downsample(np.sin(2 * np.pi * 110 * time), rate, 169.55, 70)[200:-200]).max() < 10 ** (
        -50 / 20
    )


@given(st.integers(2, 9000), st.sampled_from([1, 2, 3, 4, 12]), st.sampled_from(["i2", "i4", "f4", "f8"]))
def test_decimation_equals_scipys_whatever_the_stored_type(n, factor, kind):
    x, scales = np.random.default_rng(n).uniform(-32768, 32767, (3, n)).astype(kind), np.array([1, 1e-13, 2.5])
    x[2] = x[2, 0]
    taps = anti_alias_taps(170 * factor, Fraction(1, factor), 70) if factor > 1 else np.ones(1)
    expected = resample_poly(x - x.mean(axis=1, keepdims=True, dtype=float), 1, factor, -1, taps, "antireflect")
    found = filters.downsample(x, 170 * factor, 170, 70, scales)
    assert_allclose(found / scales[:, None], expected, atol=1e-9)
    assert not found[2].any()


@given(st.integers(1, 7), st.integers(2, 20_000))
def test_filtering_mixes_no_channels(rows, n):
    x = np.random.default_rng(n).normal(size=(rows, n)) * 1e30 ** np.arange(rows)[:, None]
    np.testing.assert_array_equal(band_pass(x, 170, (1, 40)), [band_pass(row, 170, (1, 40)) for row in x])


def test_features_equal_mne_and_the_plain_definitions(cohort):
    data = eeg(0)
    filtered = mne.filter.filter_data(data - data.mean(axis=0), RATE, 1.5, 40, verbose="error")
    epochs = filtered[SITES.index("O1")].reshape(-1, 400)
    measures = ["apen", "lzc", "fuzzyen", "mse_3", "sampen_alpha"]
    found = values_of(
        analyse(
            cohort | {"reference": "average"}, rate=RATE, measures=measures, epochs={"seconds": 2, "reject": False}
        ),
        "s0",
    )
    alpha = mne.filter.filter_data(epochs.ravel(), RATE, 8, 13, verbose="error").reshape(-1, 400)
    expected = [
        [definitions.approximate_entropy(x, 1, 0.25 * x.std(ddof=1)) for x in epochs],
        [definitions.lempel_ziv_complexity(x) for x in epochs],
        [definitions.fuzzy_entropy(x, 2, 2, 0.2) for x in epochs],
        [definitions.multiscale_entropy(x, 3, 1, 0.25 * x.std(ddof=1))[2] for x in epochs],
        [definitions.sample_entropy(x, 1, 0.25 * x.std(ddof=1)) for x in alpha],
    ]
    assert_allclose([found[measure, "O1"] for measure in measures], np.mean(expected, axis=1), atol=1e-6)


@pytest.mark.parametrize("spectrum", ["region", "region_scaled_last"])
def test_regional_spectra_are_measured_once(cohort, spectrum):
    from scipy.signal import periodogram
    from scipy.stats import entropy

    notched = mne.filter.notch_filter(eeg(0)[-2:], RATE, [50], verbose="error")
    frequencies, power = periodogram(
        mne.filter.filter_data(notched, RATE, 1, 70, verbose="error").reshape(8, 2000), RATE, nfft=3999
    )
    power = power[:, (frequencies >= 1) & (frequencies <= 70)]
    mean = (power / power.sum(axis=1, keepdims=True) if spectrum == "region" else power).mean(axis=0)
    found = analyse(cohort, "bruna2010", rate=RATE, spectrum=spectrum)["region_features"].set_index(
        ["subject", "measure", "region"]
    )
    assert found.value["s0", "sse", "posterior"] == pytest.approx(entropy(mean, base=len(mean)), abs=1e-8)


@pytest.mark.parametrize("rate", [500, 678.17])
def test_a_large_offset_changes_nothing(cohort, rate):
    save("data/s0.fif", eeg(0, rate=rate), rate)
    before = values_of(analyse(cohort), "s0")
    save("data/s0.fif", eeg(0, rate=rate) + 0.02, rate)
    assert_allclose(values_of(analyse(cohort), "s0"), before, atol=1e-9)


def test_dead_and_clipped_electrodes_under_an_average_reference(cohort):
    data = eeg(0)
    data[2], data[4, 2200:2600] = 3e-4, (10 * data[4, 2200:2600]).clip(-8e-5, 8e-5)
    save("data/s0.fif", data)
    tables = analyse(cohort | {"reference": "average"})
    assert tables["exclusions"].to_numpy().tolist() == [["s0", "F7", "dead channel", "dead"]]
    assert rejected(tables) == {("T3", 2, "clipped"), *(("F7", epoch, "dead channel") for epoch in (1, 2, 3, 4))}
    save("data/s0.fif", np.delete(data, 2, axis=0), labels=[site for site in SITES if site != "F7"])
    assert_allclose(values_of(tables, "s0"), values_of(analyse(cohort | {"reference": "average"}), "s0"), atol=1e-9)


def test_a_dead_channel_that_is_kept_is_undefined_and_counted(cohort):
    save("data/s0.fif", np.r_[np.full((1, 8000), 3e-4), eeg(0)[1:]])
    features = analyse(cohort, epochs={"reject": False})["channel_features"].query(
        "subject == 's0' and channel == 'Fp1'"
    )
    assert features.value.isna().all()
    assert features[["n_epochs", "n_undefined"]].to_numpy().tolist() == [[0, 4]] * 4


def test_a_lead_that_gives_only_faint_noise(cohort):
    data = eeg(0)
    data[0] *= 1e-3
    data[1, 5700:] *= 0.02
    save("data/s0.fif", data)
    assert rejected(analyse(cohort)) == {
        ("Fp2", 4, "amplitude outlier"),
        *(("Fp1", e, "dead channel") for e in (1, 2, 3, 4)),
    }


def test_coarse_quantising_is_not_a_defect():
    assert channel_defects(np.round(eeg(0, 100)[0] / 8e-6), RATE) == []


@pytest.mark.parametrize("reject", [True, False])
def test_one_nan_costs_one_epoch(cohort, reject):
    data = eeg(0)
    data[1, 5000] = np.nan
    save("data/s0.fif", data)
    tables = analyse(cohort | {"reference": "average"}, epochs={"reject": reject})
    assert rejected(tables) == {("Fp2", 3, "non-finite")}
    assert values_of(tables).notna().all()


def test_amplitude_annotation_and_too_few(cohort):
    data = eeg(0)
    data[0, 1000:1100] += 3e-4 * np.hanning(100)
    data[1, 4500:4700] = data[1, 4500]
    raw_of(data).set_annotations(mne.Annotations([35], [1], ["BAD_talk"])).save(
        "data/s0.fif", overwrite=True, verbose="error"
    )
    save("data/s1.fif", eeg(1, 25))
    tables = analyse(cohort | {"participants": more_people()})
    assert rejected(tables) == {
        ("Fp1", 1, "amplitude outlier"),
        ("Fp2", 3, "flat"),
        *((site, 4, "bad annotation") for site in SITES),
    }
    lost = tables["exclusions"].fillna("")
    assert set(lost.channel[lost.subject == "s0"]) == {"Fp1", "Fp2"}
    assert "too few channels" in lost.query("subject == 's1' and channel == ''").reason.item()
    assert ("Fp1", 1, "amplitude limit") in rejected(
        analyse(cohort | {"participants": "more.csv"}, epochs={"max_amplitude": 2.5e-4})
    )


def more_people():
    Path("more.csv").write_text(Path("people.csv").read_text() + "s6,AD,70\ns7,HC,71\n")
    for seed in (6, 7):
        save(f"data/s{seed}.fif", eeg(seed))
    return "more.csv"


def test_no_filter_or_epoch_spans_a_join(cohort):
    halves = [eeg(0, 25), eeg(9, 25) + 0.01]
    joined = mne.concatenate_raws([raw_of(half) for half in halves], verbose="error")
    joined.save("data/s0.fif", fmt="double", overwrite=True, verbose="error")
    whole, parts = values_of(analyse(cohort, measures=["apen"]), "s0"), []
    for half in halves:
        save("data/s0.fif", half)
        parts.append(values_of(analyse(cohort, measures=["apen"], epochs={"min_epochs": 2}), "s0"))
    assert_allclose(whole, np.mean(parts, axis=0), atol=1e-9)


def test_one_text_file_per_epoch(cohort):
    for seed in range(6):
        for number, epoch in enumerate(np.split(eeg(seed, 15), 3, axis=1)):
            save(f"cut/s{seed}/{number}.txt", epoch)
    tables = analyse(cohort | {"recordings": "cut/{subject}/{epoch}.txt", "sampling_rate": RATE}, "gomez2013")
    assert set(tables["subjects"].n_stretches) == set(tables["channel_features"].n_epochs) == {3}


def test_channels_match_by_name_and_a_missing_one_is_recorded(cohort):
    before = analyse(cohort)
    respelled = ["EEG Fp1-Ref", "FP2", "F7.", "f8", "T7", "T8", "CZ", "O1-LE", "O2"]
    save("data/s0.fif", eeg(0)[::-1], labels=respelled[::-1])
    save("data/s1.fif", eeg(1)[1:], labels=SITES[1:])
    after = analyse(cohort)
    assert_allclose(values_of(after), values_of(before)[values_of(after).index])
    assert after["exclusions"].to_numpy().tolist() == [["s1", "Fp1", "missing from this recording", "missing"]]
    overall = after["region_features"].query("subject == 's1' and measure == 'lzc' and region == 'global'")
    assert (overall.n_channels.item(), overall.value.item()) == (8, pytest.approx(values_of(after, "s1")["lzc"].mean()))


def test_groups_at_different_rates(cohort):
    for seed in range(6):
        save(f"data/s{seed}.fif", eeg(seed, rate=[500, 128][seed % 2]), [500, 128][seed % 2])
    info = plan_of(cohort).studies["s"].info
    assert (info.rate, info.samples) == (pytest.approx(128), 1280)
    assert "not comparable" in info.warnings[0]
    assert "rate and group coincide" in info.warnings[1]
    with pytest.raises(
        InputError, match=r"s1: data/s1.fif is sampled at 128 Hz.*Nyquist.*studies\.s\.band to \[1, 60\]"
    ):
        plan_of(cohort, "bruna2010")


def test_the_same_cohort_in_every_format(here):
    reference = values_of(analyse(make_cohort(here)))
    for suffix in (".edf", ".vhdr", ".set", ".txt"):
        found = values_of(analyse(make_cohort(here, suffix) | {"sampling_rate": RATE}))
        # Rounding may move a median frequency by one bin, and a sample across the median.
        for measure, limit in {"mf": 0.051, "specen": 1e-5, "apen": 5e-4, "lzc": 5e-3}.items():
            assert_allclose(found[:, measure], reference[:, measure], atol=limit)


def test_one_recording_under_two_subjects(cohort):
    Path("data/s1.fif").write_bytes(Path("data/s0.fif").read_bytes())
    with pytest.raises(InputError, match=r"s0: data/s0.fif is the same recording as that of s1"):
        plan_of(cohort)
    save("data/s1.fif", 1000 * eeg(0)[::-1], labels=SITES[::-1])
    with pytest.raises(InputError, match="same recording is filed under s0, s1"):
        analyse(cohort)


def test_a_wrongly_assumed_mains_frequency_stops_the_study(cohort):
    for seed in range(6):
        save(f"data/s{seed}.fif", eeg(seed) + 1e-5 * np.sin(2 * np.pi * 60 * np.arange(8000) / RATE))
    with pytest.raises(InputError, match="'mains' to 60"):
        analyse(cohort, "bruna2010")
    spectra = analyse(cohort | {"mains": 60}, "bruna2010")["spectra"].groupby("frequency").relative_power.mean()
    assert spectra[60.25] < spectra[55.25]


def test_reviews_override_the_rule_for_any_epoch_length(cohort):
    data = eeg(0)
    data[0, 500:600] += 3e-4 * np.hanning(100)
    save("data/s0.fif", data)
    rows = [("s0", "Fp1", 0, 10, "keep"), ("s0", "T7", 10, 10, "Reject")]
    pd.DataFrame(rows, columns=["subject", "channel", "onset", "duration", "decision"]).to_csv(
        "review.csv", index=False
    )
    assert rejected(analyse(cohort, epochs={"review": "review.csv"})) == {("T3", 2, "reviewer")}
    assert rejected(analyse(cohort, epochs={"review": "review.csv", "seconds": 5})) == {
        ("T3", 3, "reviewer"),
        ("T3", 4, "reviewer"),
    }
    with pytest.raises(InputError, match=r"review.csv, line 2.*holds no epoch"):
        analyse(cohort, epochs={"review": "review.csv", "seconds": 12})


@given(st.sampled_from([95, 128, 169.5425, 256, 500]), st.floats(0.3, 20), st.floats(0.05, 1), st.integers(2, 6000))
def test_the_band_pass_is_mnes(rate, low, share, n):
    high = rate / 2 if share > 0.9 else low + share * (rate / 2 - low)
    x = np.random.default_rng(n).normal(size=(2, n))
    expected = mne.filter.filter_data(x, rate, low, None if share > 0.9 else high, verbose="error")
    np.testing.assert_allclose(band_pass(x, rate, (low, high)), expected, atol=1e-12)


def test_the_anti_alias_filter_is_scipys():
    count, beta = scipy.signal.kaiserord(70, (120 - 40) / 340)
    expected = scipy.signal.firwin(count | 1, 80, window=("kaiser", beta), fs=680)
    np.testing.assert_allclose(anti_alias_taps(680, Fraction(1, 4), 40), expected, atol=1e-15)


@pytest.mark.parametrize("precision", ["short", "int", "single", "double"])
@pytest.mark.parametrize("most_bytes", [10**8, 30_000])
def test_a_fif_files_stored_samples_are_mnes(here, monkeypatch, precision, most_bytes):
    monkeypatch.setattr(fif_buffers, "MOST_BYTES", most_bytes)
    monkeypatch.setattr(fif_buffers, "BLOCK_BYTES", 12_000)
    raw = raw_of(eeg(0, 7.3))
    for channel in raw.info["chs"]:
        channel["cal"] = 1e-8
    raw.save("x_raw.fif", fmt=precision, verbose="error")
    opened = OpenRecording(["x_raw.fif"], Reading(exclude_channels=["F7"], segments={"skip": 1}))
    expected = mne.io.read_raw_fif("x_raw.fif", verbose="error").drop_channels("F7").get_data(start=200)
    found = np.full(expected.shape, np.nan)
    for first, samples, scales in opened.channel_blocks():
        found[first : first + len(samples)] = samples * scales[:, None]
    np.testing.assert_array_equal(found, expected)
    assert (opened.stored is None) == (precision == "double")


def test_a_copied_project_reads_its_own_samples(here, monkeypatch):
    for folder, seed in (("first", 0), ("copy", 1)):
        (here / folder).mkdir()
        raw_of(eeg(seed)).save(here / folder / "x_raw.fif", verbose="error")
    monkeypatch.chdir(here / "first")
    stored = fif_buffers.StoredSamples(**inspect(OpenRecording(["x_raw.fif"], Reading())).stored)
    monkeypatch.chdir(here / "copy")
    assert_allclose(np.vstack([block.samples for block in stored.channel_blocks()]), eeg(1), rtol=1e-6)


@pytest.mark.parametrize("precision", ["short", "int", "single"])
@pytest.mark.parametrize("notch", [None, 50])
def test_stored_samples_give_what_mnes_doubles_give(here, precision, notch):
    steps = np.round(eeg(0, 40) / 2e-9).clip(-32768, 32767)
    steps[1], steps[2, 900:1500], steps[3] = 77, -5, (4 * steps[3]).clip(-32768, 32767)
    if precision == "single":
        steps[4, 2000:2003] = np.nan
    raw = raw_of(steps / 2**30)
    for channel in raw.info["chs"]:
        channel["cal"] = 2.0**-30
    results = []
    for name in (precision, "double"):
        raw.save(f"{name}_raw.fif", fmt=name, verbose="error")
        opened = OpenRecording([f"{name}_raw.fif"], Reading())
        found = inspect(opened)
        results.append(
            (found, downsampled(opened.channel_blocks(), len(steps), found, Filtering("", notch, 100, (1, 30)))[0])
        )
    (ours, slow), (theirs, expected) = results
    assert ours.stored
    assert {why for spans in ours.defects for *_, why in spans} >= {"flat", "clipped"}
    for name in ("defects", "dead", "content", "high_pass", "low_pass", "lines"):
        assert getattr(ours, name) == getattr(theirs, name)
    assert ours.mains_db == pytest.approx(theirs.mains_db)
    assert_allclose(slow, expected, atol=1e-18)
    assert not slow[1].any()


@pytest.mark.parametrize("rate", [128, 200, 250, 256, 500, 678.17, 1000, 1017.25])
@pytest.mark.parametrize(("mains", "samples"), [(50, 20_000), (60, 900)])
def test_the_notch_equals_mnes(rate, mains, samples):
    x = np.random.default_rng(0).normal(5, 1, (2, samples))
    expected = mne.filter.notch_filter(x, rate, np.arange(mains, rate / 2 - 2, mains), verbose="error")
    np.testing.assert_allclose(filters.notch(x, rate, mains), expected, rtol=0, atol=1e-11)

"""Reading recordings: real device files, and the cases that trip other tools."""

import csv

import edfio
import h5py
import layouts
import mne
import numpy as np
import pytest
import scipy.io
from damage import damaged, edits
from hypothesis import given
from numpy.testing import assert_allclose
from support import RATE, SHARED, SITES, eeg, needs_shared, raw_of, save

from restropy import InputError, read_recording
from restropy.ingest import recording
from restropy.settings.cohort import Reading

FORMATS = SHARED / "data" / "formats"
CASES = (
    list(csv.DictReader((FORMATS / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    if FORMATS.is_dir()
    else [{"case": ""}]
)
DATA = eeg(0, 6)


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["case"])
def test_real_device_files(case):
    if case["outcome"] == "refuse":
        with pytest.raises(InputError, match=r"Hypnogram\.edf holds only annotations"):
            read_recording(FORMATS / case["file"])
        return
    found = read_recording(FORMATS / case["file"])
    assert found.sampling_rate == pytest.approx(float(case["sfreq_hz"]), rel=1e-6)
    assert len(set(found.channels)) == len(found.data) == int(case["brain_channels"])
    assert found.data.shape[1] / found.sampling_rate == pytest.approx(float(case["duration_s"]), rel=1e-5)
    probe = found.data[found.channels.index(case["probe_channel"])]
    assert probe.std() == pytest.approx(
        float(case["probe_sd"]) * {"uV": 1e-6, "fT": 1e-15}[case["probe_unit"]], rel=1e-4, abs=0
    )


@needs_shared
@pytest.mark.parametrize(
    "name",
    ["kit/test.sqd", "bti-solaris/c,rfDC", "nicolet/test_nicolet_raw.data", "bdf-small/test_bdf_stim_channel.bdf"],
)
def test_real_files_cut_short_are_refused(here, name):
    for file in (FORMATS / name).parent.iterdir():
        content = file.read_bytes()
        (here / file.name).write_bytes(content[: len(content) // 2] if file == FORMATS / name else content)
    with pytest.raises(InputError, match="truncated"):
        read_recording(here / (FORMATS / name).name)


@pytest.mark.parametrize("suffix", [".edf", ".vhdr", ".set", ".fif", ".txt", ".npy", ".mat"])
def test_every_writable_format_gives_the_samples_back(here, suffix):
    bare = {"channels": SITES} if suffix in (".npy", ".mat") else {}
    found = read_recording(save(here / f"x{suffix}", DATA), RATE, **bare)
    assert found.channels == SITES
    assert_allclose(found.data, DATA, atol=3e-9)


def write_matlab_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            file.create_dataset(name, data=np.atleast_2d(value).T).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def test_matlab_73_matrix_with_its_rate(here):
    write_matlab_73(here / "x.mat", {"data": DATA * 1e6, "Fs": float(RATE)})
    found = read_recording(here / "x.mat", channels=SITES)
    assert found.sampling_rate == RATE
    assert_allclose(found.data, DATA)


def test_eeglab_saved_as_matlab_73(here):
    from eeglabio.raw import export_set

    export_set(str(here / "x.set"), DATA, RATE, SITES, fmt="v7.3")
    assert h5py.is_hdf5(here / "x.set")
    assert_allclose(read_recording(here / "x.set").data, DATA, atol=1e-10)


@pytest.mark.parametrize("seconds", [[6], [1, 3, 2]])
def test_nihon_kohden_midline_channels_and_data_blocks(here, seconds):
    ends = np.cumsum(seconds) * RATE
    path = layouts.nihon_kohden(here / "x.EEG", np.split(DATA[:4], ends[:-1], axis=1), [0, 16, 17, 18])
    found = read_recording(path, segments={"skip": 0.5})
    assert found.channels == ["FP1", "FZ", "CZ", "PZ"]
    assert [stop for _, stop in found.stretches] == list(ends - 100)
    assert_allclose(found.data, DATA[:4, 100:], atol=2e-7)


@pytest.mark.parametrize(
    ("write", "suffix"),
    [
        ("neuroscan", "cnt"),
        ("ant", "cnt"),
        ("egi_raw", "raw"),
        ("egi_mff", "mff"),
        ("curry", "cdt"),
        ("persyst", "lay"),
        ("gdf", "gdf"),
        ("xdf", "xdf"),
    ],
)
def test_formats_built_to_their_layouts(here, write, suffix):
    getattr(layouts, write)(here / f"x.{suffix}", DATA)
    found = read_recording(here / f"x.{suffix}")
    assert (found.sampling_rate, found.stretches) == (RATE, [(0, 1200)])
    assert_allclose(found.data[:9], DATA, atol=2e-8)


def test_a_missing_reader_is_named_with_its_install_command(here, monkeypatch):
    layouts.xdf(here / "x.xdf", DATA)
    monkeypatch.setattr("restropy.ingest.eeg_devices.find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install pyxdf"):
        read_recording(here / "x.xdf")


def test_a_ctf_folder(here):
    clock = 1 + 25 * (np.arange(1200) + 900 * (np.arange(1200) >= 800))
    found = read_recording(layouts.ctf(here / "a.ds", DATA, clock))
    assert found.stretches == [(0, 800), (800, 1200)]
    assert_allclose(found.data, DATA * 1e-7, atol=1e-15)
    assert len(read_recording(layouts.ctf(here / "b.ds", DATA, before_trigger=40)).stretches) == 3
    with pytest.raises(InputError, match="evoked average"):
        read_recording(layouts.ctf(here / "c.ds", DATA[:, :400], averaged=80))


def test_names_decide_what_is_a_brain_sensor(here):
    labels = ["EEG Fp1-Ref", "Fp2.", "CZ", "O1", "A1", "A2", "ECG", "EOG left", "Status"]
    found = read_recording(save(here / "x.fif", DATA, labels=labels))
    assert found.channels == labels[:4]
    assert list(found.left_out) == labels[4:]
    assert read_recording(here / "x.fif", channels=["Fp1", "A1"]).channels == ["EEG Fp1-Ref", "A1"]
    cap = [f"A{number}" for number in range(1, 10)]
    assert read_recording(save(here / "cap.fif", DATA, labels=cap)).channels == cap


def test_other_rates_are_neither_upsampled_nor_imposed(here):
    rates = {"Fp1": 200, "Fp2": 200, "O1": 50, "ECG": 1000}
    noise = np.random.default_rng(0).normal
    signals = [
        edfio.EdfSignal(noise(size=4 * rate), rate, label=name, physical_dimension="uv") for name, rate in rates.items()
    ]
    edfio.Edf(signals).write(here / "x.edf")
    found = read_recording(here / "x.edf")
    assert (found.sampling_rate, found.channels) == (200, ["Fp1", "Fp2"])
    assert "stored at 50 Hz" in found.left_out["O1"]
    assert_allclose(found.data[0], signals[0].data * 1e-6, atol=1e-12)


def test_magnetometers_and_gradiometers_are_never_mixed(here):
    raw_of(DATA * 1e-7, labels=[f"MEG {i}" for i in range(9)], types=["mag", "grad", "grad"] * 3).save(
        here / "x_raw.fif", verbose="error"
    )
    assert read_recording(here / "x_raw.fif").channels == ["MEG 0", "MEG 3", "MEG 6"]
    assert len(read_recording(here / "x_raw.fif", sensor_type="grad").channels) == 6


def test_gap_in_discontinuous_edf(here):
    signals = [
        edfio.EdfSignal(x * 1e6, RATE, label=name, physical_dimension="uV") for x, name in zip(DATA, SITES, strict=True)
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(4.5, 1, "BAD_blink")]).write(here / "x.edf")
    content = (here / "x.edf").read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+4.5\x15", b"+8.5\x15")
    for old, new in ((5, 9), (4, 8), (3, 7)):
        content = content.replace(b"+%d\x14\x14" % old, b"+%d\x14\x14" % new)
    (here / "x.edf").write_bytes(content)
    opened = recording.OpenRecording([here / "x.edf"], Reading())
    assert opened.stretches() == [(0, 600), (600, 1200)]
    assert opened.bad_spans == [(900, 1100)]


def test_eeglab_boundary_and_ctf_clock_jump(here):
    raw = raw_of(DATA).set_annotations(mne.Annotations([499.5 / RATE], [0], ["boundary"]))
    mne.export.export_raw(here / "x.set", raw, verbose="error")
    assert read_recording(here / "x.set").stretches == [(0, 500), (500, 1200)]
    clock = 25.0 * (np.arange(1200) + 900 * (np.arange(1200) >= 700))
    raw_of(np.vstack([DATA, clock]), labels=[*SITES, "SCLK01-177"], types=["mag"] * 9 + ["misc"]).save(
        here / "x_raw.fif", verbose="error"
    )
    assert read_recording(here / "x_raw.fif").stretches == [(0, 700), (700, 1200)]


def test_precut_epochs_are_stretches_and_an_average_is_refused(here):
    epochs = mne.make_fixed_length_epochs(raw_of(DATA), 2, preload=True, verbose="error")
    epochs.save(here / "x-epo.fif", verbose="error")
    epochs.export(here / "x.set", verbose="error")
    for name in ("x-epo.fif", "x.set"):
        found = read_recording(here / name)
        assert found.stretches == [(0, 400), (400, 800), (800, 1200)]
        assert_allclose(found.data, DATA, atol=1e-10)
    epochs.average().save(here / "x-ave.fif", verbose="error")
    with pytest.raises(InputError, match="evoked average"):
        read_recording(here / "x-ave.fif")


def test_orientation_of_a_matrix(here):
    for stored in (DATA, DATA.T):
        assert_allclose(read_recording(save(here / "x.npy", stored), RATE, SITES).data, DATA)
    with pytest.raises(InputError, match="ambiguous"):
        read_recording(save(here / "x.npy", DATA[:, :9]), RATE, SITES)
    assert_allclose(read_recording(here / "x.npy", RATE, SITES, orientation="samples_by_channels").data, DATA[:, :9].T)
    with pytest.raises(InputError, match="does not fit 8 channel names"):
        read_recording(save(here / "x.npy", DATA), RATE, SITES[:8])
    with pytest.raises(InputError, match="sampling_rate"):
        read_recording(here / "x.npy")


def test_guesses_are_shown_and_settings_overrule_them(here):
    guessed = read_recording(save(here / "x.npy", DATA * 1e6), RATE, SITES)
    assert "suggests uV" in guessed.guesses[0]
    assert_allclose(read_recording(here / "x.npy", RATE, SITES, unit="mV").data, DATA * 1e3)
    with pytest.raises(InputError, match="states 200 Hz"):
        read_recording(save(here / "x.edf", DATA), 256)
    scipy.io.savemat(here / "x.mat", {"raw": DATA, "clean": 2 * DATA})
    with pytest.raises(InputError, match="Set 'variable'"):
        read_recording(here / "x.mat", RATE)
    assert_allclose(read_recording(here / "x.mat", RATE, variable="clean").data, 2 * DATA)


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: text.replace("\t", ",").encode("utf-8-sig"),
        lambda text: text.replace("\t", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\t", "   ").replace(".", ",").encode("utf-16"),
        lambda text: ("Export of Muñoz\n\n" + text.replace("\n", "\t\n") + "\n\n").encode("cp1252"),
        lambda text: ("# " + text).encode(),
        lambda text: text.replace("\n", "\n" + "\t".join("-" * 9) + "\n", 1).encode(),
        lambda text: "".join(f"{i - 1 if i else ''}\t{line}\n" for i, line in enumerate(text.splitlines())).encode(),
        lambda text: "".join(
            f"{i / RATE if i else 'Time (s)'}\t{line}\n" for i, line in enumerate(text.splitlines())
        ).encode(),
        lambda text: "\n".join(
            map("\t".join, zip(*(line.split("\t") for line in text.splitlines()), strict=True))
        ).encode(),
    ],
)
def test_text_however_it_was_saved(here, respell):
    (here / "y.txt").write_bytes(respell(save(here / "x.txt", DATA).read_text()))
    found = read_recording(here / "y.txt", RATE)
    assert found.channels == SITES
    assert_allclose(found.data, DATA, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("x.edf", b"", "is empty"),
        ("x.edf", b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", "LFS pointer"),
        ("x.set", b"/annex/objects/MD5E-s1--00.set\n", "git-annex"),
        ("x.edf", b"0" * 100, "damaged or truncated"),
        ("x.fif", b"0" * 100, "damaged"),
        ("x.txt", b"a\tb\tc\n#DIV/0!\t2\t3\n3\t4\t5\n", "numbers of 'a' should be, in line 2"),
        ("x.docx", b"0", "no format"),
        ("x.txt", b"a\tb\n1\t2\n3\t4\n5\n", "line 4"),
        ("x.txt", b"a\tb\n1\t2\n3\toops\n", "'oops' in line 3"),
    ],
)
def test_unusable_files_name_file_and_cause(here, name, content, cause):
    (here / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read_recording(here / name, RATE)


@pytest.mark.parametrize("suffix", [".edf", ".fif", ".npy", ".mat", ".set", ".vhdr"])
def test_truncated_files_are_refused(here, suffix):
    path = save(here / f"x{suffix}", DATA)
    data_file = path.with_suffix(".eeg") if suffix == ".vhdr" else path
    data_file.write_bytes(data_file.read_bytes()[: data_file.stat().st_size * 2 // 3 + 1])
    with pytest.raises(InputError, match=r"x\..*truncated"):
        read_recording(path, RATE)


def test_missing_companions_and_links(here):
    content = scipy.io.loadmat(save(here / "x.set", DATA))
    scipy.io.savemat(
        here / "x.set", {k: v for k, v in content.items() if k[0] != "_"} | {"data": "x.fdt"}, appendmat=False
    )
    with pytest.raises(InputError, match=r"x\.set needs its \.fdt"):
        read_recording(here / "x.set")
    (here / "y.edf").symlink_to(".git/annex/objects/gone")
    with pytest.raises(InputError, match="git-annex"):
        read_recording(here / "y.edf")


def test_nothing_is_unpickled_or_allocated_on_a_headers_word(here):
    np.save(here / "x.npy", np.array([{"a": 1}], object))
    with pytest.raises(InputError, match="not a plain numeric array"):
        read_recording(here / "x.npy", RATE)
    content = save(here / "x.edf", DATA).read_bytes()
    (here / "x.edf").write_bytes(content[:236] + b"99999999" + content[244:])
    with pytest.raises(InputError, match="claims 99,999,999 data records"):
        read_recording(here / "x.edf")


def test_long_recordings_turned_round_on_disk_are_the_same(here, monkeypatch):
    monkeypatch.setattr(recording, "IN_MEMORY_VALUES", 5000)
    monkeypatch.setattr(recording, "BLOCK_VALUES", 2500)
    blocks = recording.OpenRecording([save(here / "x.fif", DATA)], Reading()).channel_blocks()
    assert_allclose(np.concatenate([block.samples for block in blocks]), DATA)


@pytest.mark.parametrize("suffix", [".edf", ".txt", ".npy"])
@given(changes=edits)
def test_damage_gives_a_recording_or_a_clear_refusal(tmp_path, suffix, changes):
    path = save(tmp_path / f"x{suffix}", DATA[:3, :200], labels=SITES[:3])
    path.write_bytes(damaged(path.read_bytes(), changes, {".edf": 1024, ".npy": 128}.get(suffix)))
    try:
        found = read_recording(path, RATE)
    except InputError as error:
        assert str(error).startswith(str(path))
    else:
        assert found.data.shape[0] == len(found.channels) > 0

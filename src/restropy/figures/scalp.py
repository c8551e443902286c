"""Scalp maps, seen from above with the nose up and the subject's left on the left."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from restropy.arrays import Array
from restropy.design.table import SIDES
from restropy.figures.canvas import COLUMN_MM, MARKERS, PAGE_MM, PALETTE, Canvas, Drawing, nothing_to_draw
from restropy.figures.results import Results
from restropy.measures.catalogue import measure_named
from restropy.settings.protocol import Figure
from restropy.wording import capitalised, counted, site_label

HEAD = 1.1
PIXELS = 64
SMOOTHING = 1e-6
FEWEST_SENSORS = 4
NO_POSITIONS = "Too few channels have a known position for a scalp map."


@dataclass(frozen=True)
class Scale:
    """Maps that share their colours. Each has the sensors' `x`, `y`, `value` and, of a test, `significant`."""

    maps: dict[str, pd.DataFrame]
    label: str
    is_signed: bool = False


def _head(canvas: Canvas, left: float, top: float, size: float) -> Any:
    ax = canvas.axes(left, top, size, size)
    ax.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), autoscale_on=False)
    ax.set_axis_off()
    ax.add_patch(Circle((0, 0), HEAD, fill=False, linewidth=0.7, zorder=3))
    ax.plot([-0.13, 0, 0.13], [HEAD - 0.008, HEAD + 0.14, HEAD - 0.008], color="black", linewidth=0.7)
    for x, side in ((-1.22, "L"), (1.22, "R")):
        ax.text(x, 0, side, ha="center", va="center", size=6)
    return ax


def interpolated(points: Array, values: Array) -> Array:
    """A thin-plate spline through the sensors' values, as rows from the back of the head to the front."""
    surface = _spline_weights(np.asarray(points, float).tobytes()) @ values
    # A spline overshoots, and a map must show no value that no sensor has.
    return surface.clip(values.min(), values.max()).reshape(PIXELS, PIXELS)


@lru_cache(2)
def _spline_weights(layout: bytes) -> Array:
    """Pixels × sensors, as in SciPy's RBFInterpolator, which would work them out again for every map."""
    points, axis = np.frombuffer(layout).reshape(-1, 2), np.linspace(-HEAD, HEAD, PIXELS)
    places = np.vstack([points, np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)])
    distances, count = np.linalg.norm(places[:, np.newaxis] - points, axis=2), len(points)
    if np.linalg.matrix_rank(points - points.mean(axis=0), 1e-6) == 2:
        terms = np.column_stack([distances**2 * np.log(distances.clip(1e-300)), np.ones(len(places)), places])
    else:  # sensors in a line leave that spline undetermined
        terms = np.column_stack([-distances, np.ones(len(places))])
    system = np.zeros((terms.shape[1],) * 2)
    system[:count], system[count:, :count] = terms[:count], terms[:count, count:].T
    system[:count, :count] += SMOOTHING * np.eye(count)
    return terms[count:] @ np.linalg.inv(system)[:, :count]


def _map(ax: Any, surface: Array, numbers: pd.DataFrame, colours: str, limits: tuple[float, float]) -> None:
    extent = (-HEAD, HEAD, -HEAD, HEAD)
    image = ax.imshow(
        surface, colours, origin="lower", extent=extent, vmin=limits[0], vmax=limits[1], interpolation="none"
    )
    image.set_clip_path(ax.patches[0])
    ax.plot(numbers.x, numbers.y, ".", color="black", markersize=1.6 if len(numbers) > 40 else 2.5, markeredgewidth=0)


def _colour_bar(
    canvas: Canvas, place: tuple[float, float, float], colours: str, limits: tuple[float, float], label: str
) -> None:
    """A plain image: matplotlib's own bar takes longer to save than the maps beside it."""
    ax = canvas.axes(*place, 2.2)
    ax.imshow([np.arange(256)], colours, extent=(*limits, 0, 1), aspect="auto", interpolation="none")
    ax.spines[:].set_visible(True)
    ax.yaxis.set_visible(False)
    ax.xaxis.set_major_locator(MaxNLocator(4))
    ax.tick_params(pad=2)
    ax.set_xlabel(label)
    ax.xaxis.set_label_coords(0.5, -2.4)


def _placed(results: Results, table: str, measure: str, columns: list[str]) -> pd.DataFrame:
    tests = results[table][results[table].measure == measure].rename(columns={"site": "channel"})
    kept = ["measure", "channel", *(["contrast"] if "contrast" in tests else []), *columns]
    return tests[kept].merge(results["regions"][["channel", "x", "y"]]).dropna(subset=["x", *columns[:2]])


def _group_scales(results: Results, measure: str) -> tuple[list[Scale], list[pd.DataFrame]]:
    """The groups' means and their differences, with the numbers behind them."""
    columns = ["mean_patient", "mean_control", "p", "p_adjusted", "significant", "difference"]
    entry, means, differences, tables = measure_named(measure), {}, {}, []
    for pair in results.pairs():
        # A site that could not be tested is drawn as showing no difference.
        tables.append(numbers := _placed(pair, "channel_tests", measure, columns).fillna({"difference": 0}))
        for level, side in zip(pair.design.levels[::-1], SIDES, strict=True):
            means[level] = numbers.assign(value=numbers[f"mean_{side}"]).drop(columns="significant")
        title = " − ".join(pair.titles) if results.design.is_named else capitalised(" − ".join(pair.sides))
        differences[title] = numbers.assign(value=numbers.difference)
    if not tables:
        return [], []
    quantity, is_change = results.tested_quantity(), bool(results.design.conditions)
    unit = f" ({entry.unit})" if entry.unit and quantity.endswith("difference") else ""
    groups = {results.group_label(group): means[group] for group in results.groups}
    return [
        Scale(groups, "Change in " * is_change + entry.axis_label, is_change),
        Scale(differences, capitalised(quantity) + " in the change" * is_change + unit, True),
    ], tables


def _condition_scales(results: Results, measure: str) -> tuple[list[Scale], list[pd.DataFrame]]:
    if not results.design.conditions:
        return [], []
    columns = ["mean_first", "mean_second", "p", "p_adjusted", "significant", "mean_difference"]
    numbers, label = _placed(results, "paired_channel_tests", measure, columns), measure_named(measure).axis_label
    means = {
        condition: numbers.assign(value=numbers[column]).drop(columns="significant")
        for condition, column in zip(results.design.conditions, columns, strict=False)
    }
    change = {" − ".join(results.design.conditions[::-1]): numbers.assign(value=numbers.mean_difference)}
    return [Scale(means, label), Scale(change, f"Change in {label}", True)], [numbers]


def _is_drawable(scales: list[Scale]) -> bool:
    return bool(scales) and all(len(numbers) >= FEWEST_SENSORS for scale in scales for numbers in scale.maps.values())


def _draw(scales: list[Scale], width: float, size: float, simulated: bool) -> Canvas:
    """In rows of heads. A scale starts a row unless it fits into the rest of one."""
    columns, slot, runs = int(width / (size + 2)), 0, []
    for scale in scales:
        if len(scale.maps) > -slot % columns:
            slot += -slot % columns
        for first in range(0, len(scale.maps), columns):
            runs.append((scale, slot, list(scale.maps)[first : first + columns]))
            slot += len(runs[-1][2])
    canvas, cell = Canvas(width, (size + 18) * -(-slot // columns), simulated), width / columns
    for scale, slot, titles in runs:
        values = pd.concat([numbers.value for numbers in scale.maps.values()])
        reach = max(values.abs().max(), 1e-12)
        colours, limits = ("RdBu_r", (-reach, reach)) if scale.is_signed else ("viridis", (values.min(), values.max()))
        limits = MaxNLocator().nonsingular(*limits)
        left, top = slot % columns * cell, slot // columns * (size + 18)
        for index, title in enumerate(titles):
            numbers, ax = scale.maps[title], _head(canvas, left + index * cell + (cell - size) / 2, top + 5, size)
            surface = interpolated(numbers[["x", "y"]].to_numpy(), numbers.value.to_numpy())
            _map(ax, surface, numbers, colours, limits)
            ax.set_title(title, loc="center", pad=2)
            if "significant" in numbers:
                style = {"markersize": 2.6 if len(numbers) > 40 else 4, "markeredgewidth": 0.5, "color": "black"}
                ax.plot(
                    numbers.x[numbers.significant],
                    numbers.y[numbers.significant],
                    "o",
                    markerfacecolor="white",
                    **style,
                )
        place = left + (len(titles) * cell - size + 4) / 2, top + size + 6, size - 4
        _colour_bar(canvas, place, colours, limits, scale.label)
    return canvas


def group_maps(results: Results, wanted: Figure) -> Drawing:
    source = _condition_scales if results.design.conditions else _group_scales
    found = [source(results, measure) for measure in results.protocol.tested(wanted.measures)]
    if not (found := [each for each in found if _is_drawable(each[0])]):
        return nothing_to_draw(NO_POSITIONS, results.info.simulated)
    means = [scales[0] for scales, _ in found]
    canvas = _draw(means, COLUMN_MM if len(means[0].maps) == 2 else PAGE_MM, 41, results.info.simulated)
    numbers = pd.concat([table for _, tables in found for table in tables])
    numbers = numbers.filter(regex="^(measure|channel|contrast|x|y|mean_.*)$")
    whose = "condition" if results.design.conditions else "group"
    return Drawing(
        canvas.figure, numbers, f"Each {whose}'s mean at every sensor (dots), on one colour scale, seen from above."
    )


def scalp_maps(results: Results, measure: str) -> Drawing:
    (within, changes), (between, differences) = _condition_scales(results, measure), _group_scales(results, measure)
    if not _is_drawable(within + between):
        return nothing_to_draw(NO_POSITIONS, results.info.simulated)
    what, captions = measure_named(measure).description, []
    is_tested = measure in results.protocol.tested() and results.protocol.sites == "channels"
    if within:
        captions.append(f"Everyone's mean of {what} in each condition, and its change.")
        captions.append(_marks(results, changes, "paired_tests" if is_tested else "paired_channel_tests"))
    if between:
        captions.append(f"Group means of {'that change' if within else what}, and their {results.tested_quantity()}.")
        captions.append(_marks(results, differences, "group_tests" if is_tested else "channel_tests"))
    canvas = _draw(within + between, PAGE_MM, 50, results.info.simulated)
    return Drawing(canvas.figure, pd.concat(changes + differences), " ".join(captions))


def _marks(results: Results, tables: list[pd.DataFrame], source: str) -> str:
    rule = f"p < {results.protocol.alpha:g}; {results.test_name(source)}"
    if not (count := sum(table.significant.sum() for table in tables)):
        return f"No sensor has {rule}."
    return f"White circles mark the {counted(count, 'sensor' if len(tables) == 1 else 'difference')} with {rule}."


def region_layout(results: Results) -> Drawing:
    sensors = results["regions"].dropna(subset="x")
    if sensors.empty:
        return nothing_to_draw("No channel has a known position.", results.info.simulated)
    canvas = Canvas(COLUMN_MM, 60, results.info.simulated)
    ax, size = _head(canvas, 0, 0, 60), 3.2 if len(sensors) > 40 else 5
    for index, (region, own) in enumerate(sensors.groupby("region")):
        style = {"color": PALETTE[index % len(PALETTE)], "markersize": size, "markeredgewidth": 0}
        ax.plot(own.x, own.y, MARKERS[index % len(MARKERS)], label=f"{site_label(region)} ({len(own)})", **style)
    for label, marker, among in (("No region", "+", sensors.analysed), ("Not analysed", "x", ~sensors.analysed)):
        if len(own := sensors[among & sensors.region.isna()]):
            ax.plot(
                own.x, own.y, marker, color="0.5", markersize=size, markeredgewidth=0.7, label=f"{label} ({len(own)})"
            )
    for sensor in sensors.itertuples() if len(sensors) <= 40 else ():
        ax.text(
            0.94 * sensor.x,
            sensor.y - 0.12 * (1 if sensor.y > -0.3 else -1),
            sensor.channel,
            ha="center",
            va="center",
            size=5.5,
        )
    ax.legend(loc="center left", bbox_to_anchor=(0.97, 0.5), handletextpad=0, borderaxespad=0)
    source = {
        "names": "by their 10–20 names. This approximates the papers' regions, whose sensors are not listed",
        "positions": (
            "by a left-right symmetric rule on their positions. This approximates the papers' regions, whose sensors"
            " are not listed"
        ),
        "table": "by the study's own table",
    }
    return Drawing(canvas.figure, sensors, f"Sensors are assigned to regions {source[sensors.rule.iloc[0]]}.")

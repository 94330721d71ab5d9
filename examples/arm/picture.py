"""Draws the plan from above, beside what it took to find it."""

import re
from typing import NamedTuple

import numpy as np
import plandem
import robot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

COLOURS = {"red": "#d1495b", "green": "#2a9d6f", "blue": "#2e74c9"}
GREY, PALE, INK = "#8b919a", "#d9dce1", "#22262b"


class Effort(NamedTuple):
    name: str
    simulations: int
    seconds: float


def draw(problem: str, result: plandem.Result, efforts: list[Effort], path: str) -> None:
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplot_mosaic([["shelf", "calls"], ["shelf", "time"]], width_ratios=[5, 4])
    _draw_shelf(panels["shelf"], problem[problem.index("(:init") : problem.index("(:goal")])
    for number, step in enumerate(result.steps, 1):
        _draw_move(panels["shelf"], number, step)
    verdict = "proven quickest" if result.optimal else "best found"
    title = f"{len(result.steps)} moves in {result.upper_bound} s, {verdict}"
    panels["shelf"].set_title(title, loc="left")
    names = [effort.name for effort in efforts]
    _draw_bars(panels["calls"], "MuJoCo simulations", names, [e.simulations for e in efforts], "%d")
    _draw_bars(panels["time"], "Wall time", names, [e.seconds for e in efforts], "%.1f s")
    figure.savefig(path, dpi=100)


def _draw_shelf(axes: Axes, start: str) -> None:
    axes.set(aspect="equal", xlim=(-0.36, 0.58), ylim=(-0.06, 0.76))
    axes.set_axis_off()
    for x, y, width, depth in robot.WALLS:
        axes.add_patch(Rectangle((x - width, y - depth), 2 * width, 2 * depth, color=INK))
    for centre in robot.SPOTS.values():
        axes.add_patch(Circle(centre, robot.BOTTLE, fill=False, color=PALE))
    for bottle, spot in re.findall(r"\(at (\S+) (\S+)\)", start):
        axes.add_patch(Circle(robot.SPOTS[spot], robot.BOTTLE, color=COLOURS.get(bottle, GREY)))
    headings = robot.angles((-0.24, 0.3)).cumsum()
    links = robot.LINK * np.array([np.cos(headings), np.sin(headings)])
    joints = np.insert(links, 0, 0, axis=1).cumsum(axis=1)
    axes.plot(*joints, "o-", color=PALE, linewidth=8, markersize=14, markerfacecolor="white", mew=3)
    axes.text(-0.05, 0, "arm", ha="right", va="center", color=GREY)
    axes.text(0.5, 0.16, "tray", va="center", color=GREY)


def _draw_move(axes: Axes, number: int, step: plandem.Step) -> None:
    bottle, start, end, route = step.args
    track, colour = robot.simulate(start, end, route).track, COLOURS.get(bottle, GREY)
    axes.plot(*track.T, color=colour, linewidth=1.8)
    axes.add_patch(Circle(robot.SPOTS[end], robot.BOTTLE, fill=False, color=colour, linewidth=2))
    badge = {"boxstyle": "circle,pad=0.15", "color": colour}
    x, y = robot.SPOTS[start]
    axes.text(x, y, str(number), ha="center", va="center", color="white", weight="bold", bbox=badge)


def _draw_bars(axes: Axes, title: str, names: list[str], values: list[float], form: str) -> None:
    bars = axes.barh(names, values, height=0.55, color=[COLOURS["blue"], GREY])
    axes.bar_label(bars, fmt=form, padding=4)
    axes.set(xticks=[], xlim=(0, 1.25 * max(values)), ylim=(1.6, -0.6))
    axes.set_title(title, loc="left")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)

"""A two-joint arm at a shelf, simulated by MuJoCo. Units are metres, radians and seconds."""

import functools
import math
from dataclasses import dataclass
from typing import TypeAlias

import mujoco
import numpy as np
from numpy.typing import NDArray

Points: TypeAlias = NDArray[np.float64]

LINK, BOTTLE = 0.42, 0.03
TOP_SPEED = 1.5
GRIP = 2.0
"""The time to reach for a bottle, grip it and let it go."""
ROUTES = "straight", "swing", "retract"
RETRACTED = 0.3
TIMESTEP = 0.0005

SPOTS = {
    f"{row}{column + 1}": (0.09 * (column - 2.5), 0.48 + 0.09 * depth)
    for depth, row in enumerate("abc")
    for column in range(6)
} | {f"t{place + 1}": (0.45, 0.28 - 0.12 * place) for place in range(3)}

WALLS = [(-0.29, 0.58, 0.01, 0.15), (0.29, 0.58, 0.01, 0.15), (0, 0.72, 0.3, 0.01)]
"""Each one's centre, half width and half depth."""

SCENE = """<mujoco><compiler angle="radian"/><option timestep="{timestep}" integrator="implicitfast"/>
<worldbody>{obstacles}
  <body pos="0 0 0.3"><joint name="shoulder" axis="0 0 1" damping="0.5"/>
    <geom type="capsule" fromto="0 0 0 {link} 0 0" size="0.03" mass="3"/>
    <body pos="{link} 0 0"><joint name="elbow" axis="0 0 1" damping="0.5"/>
      <geom type="capsule" fromto="0 0 0 {link} 0 0" size="0.025" mass="2"/>
      <geom name="held" type="cylinder" pos="{link} 0 -0.19" size="{bottle} 0.1" mass="1"/>
</body></body></worldbody>
<actuator>
  <position joint="shoulder" kp="2500" kv="120" forcerange="-40 40"/>
  <position joint="elbow" kp="1200" kv="45" forcerange="-20 20"/>
</actuator></mujoco>"""


@dataclass(frozen=True)
class Motion:
    seconds: float
    hits_wall: bool
    swept: tuple[str, ...]
    """The spots that must be free."""
    track: Points


def angles(point: tuple[float, float] | Points) -> Points:
    elbow = 2 * math.acos(math.hypot(*point) / (2 * LINK))
    return np.array([math.atan2(point[1], point[0]) - elbow / 2, elbow])


def waypoints(start: str, end: str, route: str) -> Points:
    """The route as joint angles, between which the joints turn evenly."""
    a, b = np.array(SPOTS[start]), np.array(SPOTS[end])
    if route == "straight":
        points = list(np.linspace(a, b, 12))
    elif route == "swing":
        points = [a, b]
    else:
        points = [a, *(RETRACTED * p / np.linalg.norm(p) for p in (a, b)), b]
    return np.array([angles(point) for point in points])


def schedule(joints: Points) -> Points:
    """When the controller asks for each waypoint, with the busier joint at top speed."""
    return np.append(0, np.abs(np.diff(joints, axis=0)).max(axis=1).cumsum() / TOP_SPEED)


def least_seconds(start: str, end: str, route: str) -> float:
    return round(GRIP + float(schedule(waypoints(start, end, route))[-1]), 2)


@functools.cache
def _scene() -> mujoco.MjModel:
    """A bottle stands on every spot, so that one run finds all that could be in the way."""
    obstacles = [
        f'<geom name="{name}" type="cylinder" pos="{x} {y} 0.1" size="{BOTTLE} 0.1"/>'
        for name, (x, y) in SPOTS.items()
    ]
    obstacles += [
        f'<geom type="box" pos="{x} {y} 0.1" size="{w} {d} 0.1"/>' for x, y, w, d in WALLS
    ]
    text = SCENE.format(obstacles="".join(obstacles), link=LINK, bottle=BOTTLE, timestep=TIMESTEP)
    return mujoco.MjModel.from_xml_string(text)


@functools.cache
def simulate(start: str, end: str, route: str) -> Motion:
    """Drives the motors along the route until the bottle rests, and notes what it would hit."""
    model, joints = _scene(), waypoints(start, end, route)
    data, times = mujoco.MjData(model), schedule(joints)
    data.qpos[:] = joints[0]
    touched: dict[str, None] = {}
    track = []
    while (
        data.time < times[-1] + 0.01 or np.abs([*data.qvel, *data.qpos - joints[-1]]).max() > 0.005
    ):
        data.ctrl[:] = [np.interp(data.time, times, joint) for joint in joints.T]
        # The arm moves as if nothing were there. Contacts are looked for in between.
        model.opt.disableflags = mujoco.mjtDisableBit.mjDSBL_CONTACT
        mujoco.mj_step(model, data, 4)
        model.opt.disableflags = 0
        mujoco.mj_collision(model, data)
        touched |= {model.geom(geom).name: None for geom in data.contact.geom.flat}
        track.append(data.geom("held").xpos[:2].copy())
    swept = tuple(name for name in touched if name in SPOTS and name not in (start, end))
    return Motion(round(GRIP + data.time, 2), "" in touched, swept, np.array(track))

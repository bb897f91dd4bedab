"""Round and polygonal sections as shapely outlines, cut by straight lines. The earthquake is along x."""

import math

import numpy as np
import shapely

FAR = 1e3
# A circle is a polygon of so many sides, whose area is too great by 2 parts in a million.
CIRCLE = 1440


def outline(diameter, thickness, sides=CIRCLE, turn=0.0, across=0.0, along=0.0):
    """`across` is the width of the openings that face the earthquake, and `along` that of those on its flanks."""
    angles = turn + (2 * np.arange(sides) + 1) * math.pi / sides
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) / math.cos(math.pi / sides)
    shape = shapely.Polygon(corners * diameter / 2)
    if 2 * thickness < diameter:
        shape -= shapely.Polygon(corners * (diameter / 2 - thickness))
    if across:
        shape -= shapely.box(-FAR, -across / 2, FAR, across / 2)
    if along:
        shape -= shapely.box(-along / 2, -FAR, along / 2, FAR)
    return shape


def beyond(shape, x):
    return shapely.clip_by_rect(shape, x, -FAR, FAR, FAR)


def first_moment(shape, area):
    """That of the part with this area that lies furthest along x."""
    low, _, high, _ = shape.bounds
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if beyond(shape, middle).area > area else (low, middle)
    return area * beyond(shape, low).centroid.x


def least_first_moment(area, diameter, thickness, sides, **openings):
    turns = np.linspace(0, 2 * math.pi / sides, 25)
    return min(first_moment(outline(diameter, thickness, sides, turn, **openings), area) for turn in turns)


def second_moment(shape):
    total = 0
    for part in shapely.get_parts(shape):
        part = shapely.geometry.polygon.orient(part)
        for ring in (part.exterior, *part.interiors):
            x, y = np.array(ring.coords).T
            total += ((x[:-1] * y[1:] - x[1:] * y[:-1]) * (x[:-1] ** 2 + x[:-1] * x[1:] + x[1:] ** 2)).sum() / 12
    return total

"""The pair in mesh as DXF and as SVG, in mm."""

import io
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from gearlib.model.arrays import GEARS
from gearlib.output.outline import in_mesh
from gearlib.rating import Rating, describe, single
from gearlib.report.notes import HANDS
from gearlib.report.verdict import title


def transverse_note(rating: Rating) -> str:
    """What a helical pair's outlines leave to be said; nothing for a spur pair."""
    if not rating.helix_angle:
        return ""
    gears = zip(GEARS, (rating.pinion, rating.wheel), HANDS, strict=True)
    leads = "; ".join(f"{name} lead {gear.lead:.3f} mm, {hand} hand" for name, gear, hand in gears)
    return f"Transverse section. Helix angle {rating.helix_angle:g} deg; {leads}."


def dxf(rating: Rating) -> str:
    """One closed polyline for each gear, on the layers `pinion` and `wheel`."""
    from ezdxf import units, zoom  # slow to import, and only this format needs it
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.MM)
    space = document.modelspace()
    for colour, (gear, points) in zip((1, 5), in_mesh(single(rating).mesh).items(), strict=True):
        document.layers.add(gear, color=colour)
        polyline = space.add_lwpolyline([], close=True, dxfattribs={"layer": gear})
        # x, y, two widths and a bulge; adding the points one by one takes quadratic time.
        polyline.lwpoints.extend(np.pad(np.c_[points.real, points.imag], ((0, 0), (0, 3))))
    if note := transverse_note(rating):
        radius = rating.wheel.tip_diameter / 2
        text = {"layer": "notes", "insert": (-rating.pinion.tip_diameter / 2, -1.1 * radius)}
        document.layers.add("notes")
        space.add_text(note, height=radius / 40, dxfattribs=text)
    zoom.extents(space, factor=1.1)
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def svg(rating: Rating, close_up: bool = False) -> str:
    """The pair at true scale, a user unit being 1 mm; or the teeth in mesh, to fit a page."""
    outlines, m = in_mesh(single(rating).mesh), rating.module
    if close_up:
        left, top, width, height = rating.pinion.working_diameter / 2 - 4 * m, -5 * m, 8 * m, 10 * m
    else:
        radii = rating.pinion.tip_diameter / 2 + m, rating.wheel.tip_diameter / 2 + m
        left, top = -radii[0], -max(radii)
        width, height = rating.center_distance + sum(radii), 2 * max(radii)
    picture = Element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=f"{width:.4f}mm",
        height=f"{height:.4f}mm",
        viewBox=f"{left:.4f} {top:.4f} {width:.4f} {height:.4f}",
    )
    SubElement(picture, "title").text = f"{title(single(rating))}: {describe(rating)}"
    if note := transverse_note(rating):
        SubElement(picture, "desc").text = note
    pen = {"fill": "none", "stroke": "black", "stroke-width": f"{m / 25:.4g}"}
    for gear, points in outlines.items():
        path = " L ".join(f"{point.real:z.6f},{-point.imag:z.6f}" for point in points)
        SubElement(picture, "path", pen, id=gear + "-close-up" * close_up, d=f"M {path} Z")
    return tostring(picture, encoding="unicode") + "\n"

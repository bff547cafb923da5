"""A drawing as an SVG file."""

from html import escape

from faultcast.messages import printable
from faultcast.report.benchmark.drawings import DOT_RADIUS, FONT_SIZE, Drawing


def svg(drawing: Drawing) -> str:
    width, height = f"{drawing.width:.0f}", f"{drawing.height:.0f}"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        f'font-size="{FONT_SIZE}">',
        f"<title>{escape(drawing.title)}</title><desc>{escape(drawing.caption)}</desc>",
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for line in drawing.lines:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in line.points)
        stroke = f'stroke="{"#bbb" if line.is_faint else "black"}" stroke-width="{line.width}"'
        parts.append(f'<polyline points="{points}" fill="none" {stroke}/>')
    parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{DOT_RADIUS}"/>' for x, y in drawing.dots]
    parts += [
        # Many converters ignore `dominant-baseline`, so the text is centred by its position.
        f'<text x="{label.x:.1f}" y="{label.y + 0.33 * FONT_SIZE:.1f}" '
        f'text-anchor="{label.anchor}">{escape(printable(label.text))}</text>'
        for label in drawing.labels
    ]
    return "\n".join([*parts, "</svg>\n"])

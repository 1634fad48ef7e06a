"""Draws time against corpus size as an SVG picture, with both axes logarithmic."""
import math
from collections.abc import Mapping

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 360, 70, 110, 20, 50
COLOURS = ("#0b63ce", "#b35c00")


def plot(series: Mapping[str, Mapping[int, float]]) -> str:
    """`series` holds, for each program, its seconds by number of requirements."""
    sizes = sorted({size for points in series.values() for size in points})
    times = [seconds for points in series.values() for seconds in points.values()]
    low, high = math.floor(math.log10(min(times))), math.ceil(math.log10(max(times)))

    def x(size: int) -> float:
        share = math.log(size / sizes[0]) / math.log(sizes[-1] / sizes[0])
        return round(LEFT + share * (WIDTH - LEFT - RIGHT), 1)

    def y(seconds: float) -> float:
        return round(TOP + (high - math.log10(seconds)) / (high - low) * (HEIGHT - TOP - BOTTOM), 1)

    def text(at_x: float, at_y: float, words: str, anchor: str, colour: str = "#333") -> str:
        return f'<text x="{at_x}" y="{at_y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
             text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 8, "requirements", "middle")]
    for seconds in (10.0 ** power for power in range(low, high + 1)):
        parts += [f'<path d="M{LEFT} {y(seconds)}H{WIDTH - RIGHT}" stroke="#ddd"/>',
                  text(LEFT - 8, y(seconds) + 4, f"{seconds:g} s", "end")]
    parts += [text(x(size), HEIGHT - BOTTOM + 20, f"{size:,}", "middle") for size in sizes]

    for (name, points), colour in zip(series.items(), COLOURS):
        line = " ".join(f"{x(size)},{y(seconds)}" for size, seconds in points.items())
        parts += [f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>',
                  text(WIDTH - RIGHT + 10, y(points[sizes[-1]]) + 4, name, "start", colour)]
        parts += [f'<circle cx="{x(size)}" cy="{y(seconds)}" r="3" fill="{colour}"/>'
                  for size, seconds in points.items()]

    return (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
            'font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>\n")

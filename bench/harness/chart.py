"""A dot plot: a row for each query, a mark for each contender, and time on a logarithmic axis."""

import math
from html import escape

from timing import Timing

LEFT, TOP, WIDTH, ROW = 70, 60, 720, 17
# Colours that stay apart for colour-blind readers, and a shape each for print.
MARKS = [
    ("#000000", "M-4-4h8v8h-8z"),
    ("#D55E00", "M0-5l5 9h-10z"),
    ("#0072B2", "M0-5l5 5l-5 5l-5-5z"),
    ("#009E73", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
]


def mark(series: int, x: float, y: float, hollow: bool = False) -> str:
    colour, shape = MARKS[series]
    fill = "none" if hollow else colour
    return f'<path transform="translate({x:.1f} {y})" d="{shape}" stroke="{colour}" fill="{fill}"/>'


def label(text: str, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y + 4}" text-anchor="{anchor}">{escape(text)}</text>'


def dot_plot(queries: list[str], series: dict[str, dict[str, Timing]]) -> str:
    """A time-out is a hollow mark at the limit."""
    powers = [math.log10(t.seconds * 1000) for timings in series.values() for t in timings.values()]
    least, most = math.floor(min(powers)), math.floor(max(powers)) + 1
    bottom = TOP + ROW * len(queries)

    def x_of(power: float) -> float:
        return LEFT + WIDTH * (power - least) / (most - least)

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for row, query in enumerate(queries):
        y = TOP + ROW * row
        parts += [f'<path d="M{LEFT} {y}h{WIDTH}" stroke="#eee"/>', label(query, LEFT - 10, y, "end")]
    for power in range(least, most + 1):
        parts += [
            f'<path d="M{x_of(power):.1f} {TOP - 10}V{bottom}" stroke="#bbb"/>',
            label(f"{10 ** power:,g} ms", x_of(power), bottom + 12, "middle"),
        ]
    for number, (name, timings) in enumerate(series.items()):
        x = LEFT + number * WIDTH / len(series)
        parts += [mark(number, x, 22), label(name, x + 10, 22, "start")]
        parts += [
            mark(number, x_of(math.log10(t.seconds * 1000)), TOP + ROW * queries.index(query), t.timed_out)
            for query, t in timings.items()
        ]
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 40}" height="{bottom + 30}" '
            'font-family="sans-serif" font-size="12">',
            "<title>Time of each query, by contender</title>",
            *parts,
            "</svg>\n",
        ]
    )

from dataclasses import dataclass
from math import pi as π


@dataclass
class Circle:
    radius: float = 1.0

    def area(self):
        return π * self.radius ** 2  # not (π * radius) ** 2


def describe(shape, *, match=None):
    match shape:
        case Circle(radius=0) | None:
            return match or "nothing"
        case [first, *_]:
            return (f"{describe(first)} "
                    "and more")
        case _:
            return f"an area of {shape.area():.2f}"

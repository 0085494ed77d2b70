"""A mesh of few cells for the channel with a cylinder: rings round it, then columns downstream."""
import math

Point = tuple[float, float]
CENTRE, RADIUS, HEIGHT, LENGTH = 0.2, 0.05, 0.41, 2.2
GRADING = 1.4


def on_circle(i: int, edges: int) -> Point:
    """Vertex i of the polygon that has the circle's area. The two where the pressure is compared are on the circle."""
    larger = math.sqrt(2 * math.pi / edges / math.sin(2 * math.pi / edges))
    radius = RADIUS * (larger if 2 * i % edges else 1)
    angle = 2 * math.pi * i / edges
    return CENTRE + radius * math.cos(angle), CENTRE + radius * math.sin(angle)


def on_ring(sector: int, ring: int, sectors: int, rings: int) -> Point:
    """Ring 0 is the circle, and the last is the square round it; they thicken outwards."""
    c, s = math.cos(2 * math.pi * sector / sectors), math.sin(2 * math.pi * sector / sectors)
    radius = RADIUS * (CENTRE / max(abs(c), abs(s)) / RADIUS) ** ((ring / rings) ** GRADING)
    y = CENTRE + radius * s
    return CENTRE + radius * c, HEIGHT if y > 2 * CENTRE - 1e-9 else y


def cells(sectors: int, rings: int, edges_per_sector: int) -> list[list[Point]]:
    """sectors is a multiple of 8. The innermost cells follow the circle with several edges each."""
    found = []
    for i in range(sectors):
        inner = [on_circle(i * edges_per_sector + j, sectors * edges_per_sector)
                 for j in range(edges_per_sector, -1, -1)]
        for ring in range(1, rings + 1):
            outer = [on_ring(i, ring, sectors, rings), on_ring(i + 1, ring, sectors, rings)]
            found.append(outer + inner)
            inner = outer[::-1]
    rows = [on_ring(i, rings, sectors, rings)[1] for i in range(-sectors // 8, sectors // 8 + 1)]
    columns = [2 * CENTRE, 0.55, 0.8, 1.3, LENGTH]
    for left, right in zip(columns, columns[1:]):
        found += [[(left, low), (right, low), (right, high), (left, high)] for low, high in zip(rows, rows[1:])]
    return found


def off_file(polygons: list[list[Point]]) -> str:
    number: dict[Point, int] = {}
    faces = [[number.setdefault((round(x, 12), round(y, 12)), len(number)) for x, y in p] for p in polygons]
    lines = ["OFF", f"{len(number)} {len(faces)} 0", *(f"{x} {y} 0" for x, y in number)]
    return "\n".join(lines + [" ".join(map(str, [len(face), *face])) for face in faces]) + "\n"

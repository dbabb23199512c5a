"""Fuzzy numbers: triangular intuitionistic ones, and ordinary trapezoids and triangles."""

from typing import NamedTuple


class Fuzzy(NamedTuple):
    """The triangle (a, b, c) of membership, inside the triangle (a_outer, b, c_outer) of non-membership."""

    a: float
    b: float
    c: float
    a_outer: float
    c_outer: float

    @property
    def corners(self) -> tuple[float, float, float, float]:
        return self.a, self.b, self.b, self.c

    @property
    def expectation(self) -> float:
        """KW, by which two opinions are compared."""
        return (self.a + self.a_outer + 4 * self.b + self.c + self.c_outer) / 8

    @property
    def possibility(self) -> float:
        """FPS. The published formula multiplies out to the two triangles' centroids, weighted by their widths."""
        inner, outer = self.c - self.a, self.c_outer - self.a_outer
        if outer == 0:
            return self.b
        centroids = inner * (self.a + self.b + self.c) + outer * (self.a_outer + self.b + self.c_outer)
        return centroids / (3 * (inner + outer))


class Trapezoid(tuple[float, ...]):
    """An ordinary fuzzy number: a trapezoid's four corners, or a triangle's three."""

    @property
    def corners(self) -> tuple[float, float, float, float]:
        return self[0], self[1], self[-2], self[-1]

    @property
    def possibility(self) -> float:
        """The centroid."""
        a, b, c, d = self.corners
        if d + c - a - b < 1e-12:
            return b
        return (d * d + d * c + c * c - a * a - a * b - b * b) / (3 * (d + c - a - b))

"""Triangular intuitionistic fuzzy numbers."""

from typing import NamedTuple


class Fuzzy(NamedTuple):
    """The triangle (a, b, c) of membership, inside the triangle (a_outer, b, c_outer) of non-membership."""

    a: float
    b: float
    c: float
    a_outer: float
    c_outer: float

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

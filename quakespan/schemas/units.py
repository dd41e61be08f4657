"""Units, each as its size in SI (m, kg, s, N, Pa). Multiply to go in, divide to come out."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Ints = NDArray[np.int64]
    Bools = NDArray[np.bool_]
else:  # Only a type checker reads these, and `explain` needs the units without numpy.
    Floats = Ints = Bools = Any
Value = Floats | float

G = 9.80665  # m/s², standard gravity
INCH = 0.0254  # m
FOOT = 0.3048  # m
MILE = 1609.344  # m
KIP = 4448.2216152605  # N
KSI = KIP / INCH**2  # Pa
PSI = KSI / 1000  # Pa
PSF = KIP / 1000 / FOOT**2  # Pa
MPA = 1e6  # Pa


class Unit(NamedTuple):
    """A unit can be converted to any other of the same quantity."""

    quantity: str
    size: float  # in SI


# The suffixes that give a column's unit.
UNITS: dict[str, Unit] = {
    "in": Unit("length", INCH),
    "ft": Unit("length", FOOT),
    "mi": Unit("length", MILE),
    "mm": Unit("length", 0.001),
    "cm": Unit("length", 0.01),
    "m": Unit("length", 1.0),
    "km": Unit("length", 1000.0),
    "sqft": Unit("area", FOOT**2),
    "sqm": Unit("area", 1.0),
    "psi": Unit("stress", PSI),
    "ksi": Unit("stress", KSI),
    "psf": Unit("stress", PSF),
    "kpa": Unit("stress", 1000.0),
    "mpa": Unit("stress", MPA),
    "mps": Unit("speed", 1.0),
    "fps": Unit("speed", FOOT),
    "pct": Unit("ratio", 0.01),
    "deg": Unit("angle", 1.0),  # angles stay in degrees
    "yr": Unit("years", 1.0),
    "usd": Unit("money", 1.0),
}

"""Settlement plates, piezometers and inclinometers, as series on the day count of a case."""

from softsettle.site.readings.reader import read_readings
from softsettle.site.readings.series import Readings, Series

__all__ = ["Readings", "Series", "read_readings"]

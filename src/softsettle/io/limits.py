"""How large a job may be. Each limit lies well above real use, and is checked before memory is taken.

The modules in `foundations` keep those of their own case formats beside the formats.
"""

MAX_UNKNOWNS = 1_000_000
MAX_STEPS = 100_000
MAX_DESIGNS = 10_000

MAX_CASE_BYTES = 1_000_000
MAX_TEXT_BYTES = 50_000_000
"""Any other text file, such as readings or a laboratory sheet."""
MAX_VALUES = 60_000
"""Keys, lists and items in one case file."""
MAX_NESTING = 16
"""Lists and tables within each other."""
MAX_NUMBER = 1e30
"""The size of any number in a case, and of its reciprocal."""
MAX_LENGTH = 1e7
"""Metres: room for map coordinates."""

MAX_MATERIALS = 500
MAX_LAYERS = 200
MAX_FILLS = 500
MAX_EXCAVATIONS = 100
MAX_LOADS = 500
MAX_DRAIN_ZONES = 100
MAX_PILE_ROWS = 500
"""Free-standing ones, and those under a building."""
MAX_GAUGES = 500
MAX_BAYS = 200
MAX_STOREYS = 20
MAX_PARAMETERS = 30
MAX_POINTS = 5_000
"""In one polyline or one history."""
MAX_LISTED_DAYS = 20_000
"""In `time.report`, and in `time.steps`."""
MAX_RANGE_VALUES = 10_000

MAX_TABLE_BYTES = 20_000_000
MAX_TABLE_CELLS = 2_000_000
MAX_CELL_LENGTH = 200
MAX_SOIL_ROWS = 2_000
"""In a table of soil properties."""
MAX_OEDOMETER_STEPS = 2_000

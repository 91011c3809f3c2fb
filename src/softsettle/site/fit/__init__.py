"""From a file of readings to a forecast, with a case or without one."""

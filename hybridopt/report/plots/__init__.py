"""The report's plots. Each draws on the Matplotlib axes given, or on new ones, and returns them.

Read `schedule.py` first.
"""

from hybridopt.report.plots.convergence import plot_convergence
from hybridopt.report.plots.risk import plot_maintenance, plot_on_time, plot_risk
from hybridopt.report.plots.schedule import plot_schedule
from hybridopt.report.plots.thresholds import plot_thresholds
from hybridopt.report.plots.wear import plot_partition, plot_wear
from hybridopt.report.plots.wear_fit import plot_fit

__all__ = [
    "plot_convergence",
    "plot_fit",
    "plot_maintenance",
    "plot_on_time",
    "plot_partition",
    "plot_risk",
    "plot_schedule",
    "plot_thresholds",
    "plot_wear",
]

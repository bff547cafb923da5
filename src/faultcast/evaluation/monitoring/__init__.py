"""Whether a model can still be trusted on a new table. docs/monitoring.md gives the rules."""

from faultcast.evaluation.monitoring.checks import monitor_table as monitor_table
from faultcast.evaluation.monitoring.result import Monitoring as Monitoring

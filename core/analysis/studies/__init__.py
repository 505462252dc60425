"""Studies: one analysis run on many variants of a model."""

from core.analysis.studies.outcome import Outcome
from core.analysis.studies.plan import RandomImperfections, Study, Sweep
from core.analysis.studies.study_run import StudyRun

__all__ = ["Outcome", "RandomImperfections", "Study", "StudyRun", "Sweep"]

"""The paper's simulation study."""

from .scenario import Scenario, paper_design
from .study import run, summarise

__all__ = ["Scenario", "paper_design", "run", "summarise"]

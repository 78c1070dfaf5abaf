from .display import plot as plot
from .display import show as show

__version__: str
from .page.assembly import report as report

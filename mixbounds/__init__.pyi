from .display import plot as plot
from .display import show as show
from .page.assembly import report as report
from .saved_answers import recheck as recheck
from .server.launch import serve as serve

__version__: str

from .calibration import calibrate as calibrate
from .checks import check as check
from .planning.detection import detect as detect
from .planning.sizes import size as size
from .planning.sweeps import sweep as sweep
from .powers import power as power
from .proofs.corrections import errata as errata
from .proofs.walkthrough import prove as prove

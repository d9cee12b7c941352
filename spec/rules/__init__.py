"""The algorithms by name. Each file holds one survival rule, and the algorithms that are made with it."""

from .nsga2 import NSGA2
from .nsga3 import NSGA3
from .semo import GSEMO, SEMO
from .sms_emoa import SMS_EMOA
from .spea2 import SPEA2

ALGORITHMS = {"semo": SEMO, "gsemo": GSEMO, "nsga2": NSGA2, "nsga3": NSGA3, "sms-emoa": SMS_EMOA, "spea2": SPEA2}

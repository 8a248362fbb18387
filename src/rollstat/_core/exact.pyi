from rollstat._arrays import Floats
from rollstat._core.tasks import Job

class ExactJob(Job):
    out: Floats

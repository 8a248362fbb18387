from rollstat._core.aliases import Floats
from rollstat._core.engine.threads.tasks import Job

class ExactJob(Job):
    out: Floats

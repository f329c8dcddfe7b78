"""The worker process that the supervisor starts."""

import os

from dutycast.settings import Settings
from dutycast.worker.process import run_worker

if __name__ == "__main__":
    run_worker(os.environ["DUTYCAST_DATABASE_URL"], Settings(), supervised=True)

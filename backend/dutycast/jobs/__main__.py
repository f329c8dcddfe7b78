"""The worker process that the supervisor starts."""

import os

from dutycast.jobs.worker import run_worker
from dutycast.settings import Settings

if __name__ == "__main__":
    run_worker(os.environ["DUTYCAST_DATABASE_URL"], Settings(), supervised=True)

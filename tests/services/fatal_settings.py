"""The site's settings, with workers that die of an analysis named “fatal” as they would of too little memory."""

import os
import signal

from celery.signals import worker_init

from railrisk_site.settings import *  # noqa: F403


@worker_init.connect
def plant_the_fault(**_):
    from analysis.services import runner

    compute = runner._compute
    runner._compute = lambda run, mine: (
        os.kill(os.getpid(), signal.SIGKILL) if run.analysis.name == "fatal" else compute(run, mine)
    )

import os
import subprocess
from contextlib import ExitStack

import httpx
import pytest
from helpers import command


@pytest.fixture(scope="module")
def serve():
    """Start the real command on a free loopback port; gives the process and a client."""
    with ExitStack() as stack:

        def start(*options, key="", **environment):
            process = subprocess.Popen(
                command("serve", "--port", 0, *options),
                stderr=subprocess.PIPE,
                text=True,
                env=os.environ | {"ONOMA_API_KEY": key} | environment,
            )
            stack.enter_context(process)
            stack.callback(process.terminate)
            announcement = process.stderr.readline()
            assert "http://127.0.0.1:" in announcement
            client = httpx.Client(base_url=announcement.split()[-1], timeout=120, trust_env=False)
            return process, stack.enter_context(client)

        yield start

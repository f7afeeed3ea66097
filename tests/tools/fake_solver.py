"""A solver that does as it is told: ``fake_solver.py BEHAVIOUR TEXT FILE``."""

import os
import signal
import subprocess
import sys
import time

behaviour, text, path = sys.argv[1:4]
text = text.replace("|", "\n")

if behaviour == "say":
    print(text)
elif behaviour == "log":
    with open(text, "a") as log, open(path) as instance:
        print(ascii([*sys.argv[3:], instance.read()]), file=log)
elif behaviour == "anytime":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(print(text)))
    time.sleep(60)
elif behaviour == "stall":
    print(text, flush=True)
    time.sleep(60)
elif behaviour == "hang":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child = subprocess.Popen(["sleep", "60"])
    with open(text, "w") as pids:
        pids.write(f"{os.getpid()} {child.pid}\n")
    child.wait()
elif behaviour == "hog":
    block = b"x" * (int(text) << 20)
elif behaviour == "crash":
    sys.exit(text)

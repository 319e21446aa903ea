"""Draws logos for `logos.py`. Each argument is a socket, which gets a process of its own."""

import contextlib
import gc
import os
import pickle
import socket
import sys


def serve(descriptors: list[int]) -> None:
    gc.disable()  # the libraries' objects all stay
    import numpy as np

    from mces.core.logo_figures import logo_files, remember_outlines

    remember_outlines()
    logo_files(np.eye(4)[:1], "ACGT")  # loads the fonts and the backends, once for all
    gc.freeze()
    gc.enable()

    while len(descriptors) > 1 and not os.fork():
        os.close(descriptors.pop())
    for other in descriptors[:-1]:
        os.close(other)
    with (
        socket.socket(fileno=descriptors[-1]) as end,
        end.makefile("rb") as orders,
        contextlib.suppress(EOFError, OSError),
    ):
        while True:
            end.sendall(pickle.dumps(logo_files(*pickle.load(orders))))
    if len(descriptors) > 1:
        os.wait()


if __name__ == "__main__":
    serve([int(argument) for argument in sys.argv[1:]])
    os._exit(0)  # the command is waiting, and there is nothing to tidy

"""A network between a browser and a server on loopback, which counts bytes and can fail."""

import contextlib
import socket
import socketserver
import threading
import time


class Relay(socketserver.ThreadingTCPServer):
    """Forwards its own port to `self.port`. Open `self.url` in place of the server's."""

    daemon_threads = True

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), None)
        self.port, own = server.port, self.server_address[1]
        self.url = server.url.replace(str(server.port), str(own))
        #: The size of each piece that the server has sent.
        self.sizes = []
        #: While it is cleared, bytes wait and no connection ends.
        self.flowing = threading.Event()
        self.flowing.set()
        #: In each direction of each connection; None for no limit.
        self.bytes_per_second = None
        self._open, self._abandoned = set(), set()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        self.drop()
        self.flowing.set()
        self.server_close()

    def drop(self):
        """Close every connection."""
        for end in list(self._open):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def abandon(self):
        """Lose all that the open connections carry from now on, as after a change of network."""
        self._abandoned |= self._open

    def finish_request(self, browser, address):
        with (
            contextlib.suppress(OSError),
            socket.create_connection(("127.0.0.1", self.port)) as server,
        ):
            self._open |= {browser, server}
            threading.Thread(target=self._copy, args=(browser, server, []), daemon=True).start()
            self._copy(server, browser, self.sizes)
            self._open -= {browser, server}

    def _copy(self, source, target, sizes):
        with contextlib.suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            while data := source.recv(2**16):
                self.flowing.wait()
                time.sleep(len(data) / self.bytes_per_second if self.bytes_per_second else 0)
                if source not in self._abandoned:
                    sizes.append(len(data))
                    target.sendall(data)
        with contextlib.suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

"""Serves a folder on 127.0.0.1, and prints the port. Under /cut/ it sends half of each file."""

import functools
import http.server
import io
import sys


class Handler(http.server.SimpleHTTPRequestHandler):
    def send_head(self):
        is_cut = self.path.startswith("/cut/")
        self.path = self.path.removeprefix("/cut")
        file = super().send_head()
        if file and is_cut:
            with file:
                whole = file.read()
            return io.BytesIO(whole[: len(whole) // 2])
        return file

    def log_message(self, *_):
        pass


server = http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=sys.argv[1]))
print(server.server_port, flush=True)
server.serve_forever()

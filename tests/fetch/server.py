"""The server that `get.lua` asks. It listens on 127.0.0.1, and prints its port."""

import http.server
import threading

# No feed is sent until 20 have been asked for.
together = threading.Barrier(20, timeout=60)


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        _, kind, argument = self.path.split("/")
        if kind == "silent":
            self.rfile.read(1)
            return
        self.send_response(int(argument) if kind == "status" else 200)
        self.end_headers()
        try:
            if kind == "feed":
                together.wait()
                item = "<item><title>{}</title><pubDate>0{} Jan 2024 00:00 GMT</pubDate></item>"
                items = item.format("Old", 1) + item.format("New&#x7f;2J", 2)
                self.wfile.write(f"<rss><channel><title>Feed {argument}</title>{items}</channel></rss>".encode())
            elif kind == "bytes":
                self.wfile.write(b"\xff" * int(argument))
        except ConnectionError:
            pass

    def log_message(self, *_):
        pass


http.server.ThreadingHTTPServer.request_queue_size = 64
server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()

"""A server of our own in the place of Hugging Face's."""
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer


class Hub(HTTPServer):
    """It redirects each request, as the real one does, and then serves `files` by their names."""
    status = None  # for every file
    cut_after = None  # bytes of each answer
    takes_ranges = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Answer)
        self.files, self.asked, self.starts = {}, [], []
        self.address = f"http://127.0.0.1:{self.server_port}"


class Answer(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def reply(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[:self.server.cut_after])

    def do_GET(self):
        hub, name = self.server, self.path.split("/")[-1]
        if "/resolve/" in self.path:
            hub.asked.append(self.path)
            return self.reply(302, {"Location": f"{hub.address}/store/{name}"})
        if hub.status or name not in hub.files:
            return self.reply(hub.status or 404, {}, b"<html>No</html>")
        whole = hub.files[name]
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if hub.takes_ranges else 0
        hub.starts.append(start)
        if not start:
            return self.reply(200, {}, whole)
        self.reply(206, {"Content-Range": f"bytes {start}-{len(whole) - 1}/{len(whole)}"}, whole[start:])


@contextmanager
def serving_hub():
    with Hub() as hub:
        threading.Thread(target=hub.serve_forever, args=[0.01]).start()
        try:
            yield hub
        finally:
            hub.shutdown()

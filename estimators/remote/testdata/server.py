"""Python's stock HTTP server, as a first user writes it: server.py CLASS PROTOCOL. Prints its port."""
import http.server
import json
import sys


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = sys.argv[2]

    def reply(self, value):
        body = json.dumps(value).encode()
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.reply({"protocol": 1, "name": "stock", "levels": ["action"]})

    def do_POST(self):
        requests = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.reply([{"id": r["id"], "lower": 2 * r["cost"], "spread": float("nan")} for r in requests])


server = getattr(http.server, sys.argv[1])(("127.0.0.1", 0), Handler)
print(server.server_port, flush=True)
server.serve_forever()

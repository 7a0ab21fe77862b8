"""Windows' limit on sockets, made small and played on loopback."""

import asyncio

from tornado.netutil import bind_sockets
from tornado.web import Application, RequestHandler
from tornado.websocket import WebSocketHandler, websocket_connect

from benchmarks import rig
from swarm_lab.runtime import sockets
from swarm_lab.serving.process import visitor_limit


class Page(RequestHandler):
    def get(self):
        self.write("page")


class Echo(WebSocketHandler):
    def on_message(self, message):
        self.write_message(message)


def test_a_crowd_that_keeps_its_connections_is_all_served_within_the_limit(monkeypatch):
    monkeypatch.setattr(sockets, "MOST_WATCHED", 5)
    monkeypatch.setattr(sockets, "IDLE_SECONDS", 0.2)

    async def main():
        (listener,) = bind_sockets(0, "127.0.0.1")
        port, streams, watched = listener.getsockname()[1], [], []

        class Counting(sockets.LimitedServer):
            def start_request(self, connection, request):
                streams.append(connection.stream)
                watched.append(sum(not stream.closed() for stream in set(streams)))
                return super().start_request(connection, request)

        async def fetch():
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
            writer.write(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
            answer = await reader.read()  # Until the server hangs up.
            writer.close()
            return answer

        server = Counting(Application([("/", Page), ("/ws", Echo)]))
        server.add_sockets([listener])
        inside = await websocket_connect(f"ws://127.0.0.1:{port}/ws")
        answers = await asyncio.gather(*(fetch() for _ in range(14)))
        assert all(answer.endswith(b"page") for answer in answers) and max(watched) == 5
        await inside.write_message("still here")
        assert await inside.read_message() == "still here"
        inside.close()
        server.stop()

    rig.apart(asyncio.wait_for(main(), 60))


def test_windows_takes_no_more_visitors_than_it_can_hold(monkeypatch):
    monkeypatch.setattr(sockets, "MOST_STAYING", 400)
    assert [visitor_limit(asked) for asked in (150, 401)] == [150, 400]

"""A WebSocket server that shares no code with ws. The request's path picks what it does."""

import asyncio
import ssl
import sys

import websockets
from websockets.legacy.server import serve as listen


async def serve(socket):
    _, name, *arguments = socket.path.split("/")
    if name == "echo":
        async for message in socket:
            await socket.send(message)
    elif name == "fragments":
        # The euro sign is split over two fragments, with a ping and a pong between them.
        await socket.write_frame(False, 0x1, b"5 \xe2\x82")
        answered = await socket.ping(b"between")
        await socket.pong(b"unasked")
        await answered
        await socket.write_frame(True, 0x0, b"\xac")
        await socket.send([b"\x01", b"", b"\x02\x03"])
    elif name == "invalid-utf8":
        await socket.write_frame(True, 0x1, b"\xc3\x28")
        await socket.wait_closed()
    elif name == "close":
        await socket.close(int(arguments[0]), "adi\u00f3s")
    await socket.close()


async def serve_and_report(socket):
    try:
        await serve(socket)
    except websockets.ConnectionClosed:
        pass
    if socket.path.endswith("/report"):
        print(socket.close_code, socket.close_reason, flush=True)


async def main():
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(sys.argv[1])
    servers = [
        await listen(serve_and_report, "127.0.0.1", 0, ssl=tls, max_size=None, extra_headers={"X-Peer": "python"})
        for tls in (None, context)
    ]
    print(*(server.sockets[0].getsockname()[1] for server in servers), flush=True)
    # Ends with the test that started it.
    await asyncio.to_thread(sys.stdin.read)


asyncio.run(main())

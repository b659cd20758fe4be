"""See the pyzmq launcher beside this file."""

import json
import os
import sys

import zmq

kind, verb, endpoint, *security = sys.argv[1:]
socket = zmq.Context().socket(getattr(zmq, kind))
socket.heartbeat_ivl = 50
socket.heartbeat_timeout = 60_000
if security:
    socket.curve_secretkey = zmq.curve_keypair()[1]
    socket.curve_server = True
getattr(socket, verb)(endpoint)
print("open", socket.last_endpoint.decode())

poller = zmq.Poller()
poller.register(0, zmq.POLLIN)
if kind == "XPUB":
    poller.register(socket, zmq.POLLIN)

pending, sent = b"", 0
while True:
    ready = dict(poller.poll())
    if socket in ready:
        notice = socket.recv()
        print("subscribed" if notice[0] else "left", notice[1:].decode())
    if 0 in ready:
        chunk = os.read(0, 1 << 16)
        if not chunk:
            break
        *lines, pending = (pending + chunk).split(b"\n")
        for line in lines:
            socket.send_multipart([text.encode() for text in json.loads(line)])
            sent += 1
            print("sent", sent)

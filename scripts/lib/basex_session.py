"""A connection to a BaseX server, over its TCP protocol."""

import hashlib
import re
import socket


class BaseXError(Exception):
    pass


def md5(text: str) -> str:
    return hashlib.md5(text.encode()).hexdigest()


class BaseXSession:
    def __init__(self, port: int, timeout: float | None = None) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), timeout)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.unread = bytearray()
        realm, nonce = self.read_string().split(":")
        self.socket.sendall(f"admin\0{md5(md5(f'admin:{realm}:admin') + nonce)}\0".encode())
        if not self.read_success():
            raise BaseXError("login refused")

    def close(self) -> None:
        self.socket.close()

    def execute(self, command: str) -> str:
        self.socket.sendall(command.encode() + b"\0")
        result, info = self.read_string(), self.read_string()
        if not self.read_success():
            raise BaseXError(info)
        return result

    def query(self, text: str, **strings: str) -> str:
        """Runs an XQuery, with its external variables bound to the strings."""
        handle = self.call("\0", text)
        for name, value in strings.items():
            self.call("\3", handle, name, value, "xs:string")
        result = self.call("\5", handle)
        self.call("\2", handle)
        return result

    def call(self, code: str, *arguments: str) -> str:
        self.socket.sendall((code + "\0".join(arguments) + "\0").encode())
        result = self.read_string()
        if not self.read_success():
            raise BaseXError(self.read_string())
        return result

    def receive(self) -> None:
        # BaseX writes a reply in pieces, and holds each back until the last one is acknowledged.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
        chunk = self.socket.recv(1 << 20)
        if not chunk:
            raise BaseXError("the server closed the connection")
        self.unread += chunk

    def read_string(self) -> str:
        searched = 0
        while (end := self.unread.find(0, searched)) < 0:
            searched = len(self.unread)
            self.receive()
        text = self.unread[:end].decode()
        del self.unread[:end + 1]
        return text

    def read_success(self) -> bool:
        if not self.unread:
            self.receive()
        return self.unread.pop(0) == 0


def checked_database_name(name: str) -> str:
    if not re.fullmatch(r"[\w-]+", name, re.ASCII):
        raise BaseXError(f"a database name takes letters, digits, '_' and '-' only: {name!r}")
    return name

"""aiosmtpd, delivering to ./Maildir. The second port takes TLS and demands a login."""

import asyncio
import os
import ssl
import sys

from aiosmtpd.handlers import Mailbox
from aiosmtpd.smtp import SMTP, AuthResult


class Inbox(Mailbox):
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("unknown@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"


def log_in(server, session, envelope, mechanism, given):
    is_known = (given.login, given.password) == (b"app", os.environb[b"SMTP_PASSWORD"])
    return AuthResult(success=is_known, handled=False)


async def main(port, secure_port):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain("server.pem")
    loop = asyncio.get_running_loop()
    login = {"authenticator": log_in, "auth_required": True, "auth_require_tls": False}
    await loop.create_server(lambda: SMTP(inbox, hostname="test"), "127.0.0.1", port)
    await loop.create_server(lambda: SMTP(inbox, hostname="test", **login), "127.0.0.1", secure_port, ssl=tls)
    uid, gid = map(int, os.environ["OWNER"].split(":"))
    os.setgid(gid)
    os.setuid(uid)
    inbox = Inbox("Maildir")
    print("listening", flush=True)
    await asyncio.Event().wait()


asyncio.run(main(*map(int, sys.argv[1:])))

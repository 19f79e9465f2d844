"""Uses the queue Q through Qpid Proton over mutual TLS, and prints what it saw as JSON."""
import json
import os
import uuid

from proton import Message, SSLDomain
from proton.handlers import MessagingHandler, TransactionHandler
from proton.reactor import Container, Copy, Selector
from proton.utils import BlockingConnection

env = os.environ
URL = env["STUB_MQ_AMQP_URL"].replace("127.0.0.1", "localhost")
domain = SSLDomain(SSLDomain.MODE_CLIENT)
domain.set_trusted_ca_db(env["STUB_MQ_CA_FILE"])
domain.set_peer_authentication(SSLDomain.VERIFY_PEER_NAME)
domain.set_credentials(env["STUB_MQ_CLIENT_CERT_FILE"], env["STUB_MQ_CLIENT_KEY_FILE"], None)
LOGIN = dict(user=env["STUB_MQ_USER"], password=env["STUB_MQ_PASSWORD"], ssl_domain=domain)
seen = {}

connection = BlockingConnection(URL, timeout=20, heartbeat=1, **LOGIN)
sender = connection.create_sender("Q")
ids = [uuid.uuid4(), 2**63, b"\x00\xff", "text"]
for index, identifier in enumerate(ids):
    sender.send(Message(body=f"m{index}", correlation_id=identifier, properties={"n": index}))

browser = connection.create_receiver("Q", name="browser", options=Copy())
browsed = [browser.receive() for _ in ids]
seen["idsKept"] = [message.correlation_id == identifier for message, identifier in zip(browsed, ids)]
browser.close()

# Proton gives this receiver the same name as the sender.
receiver = connection.create_receiver("Q", options=Selector("n > 0"))
seen["selected"] = [receiver.receive().body for _ in range(3)]
for _ in range(3):
    receiver.accept()
receiver.close()

replies = connection.create_receiver(None, dynamic=True)
connection.create_sender(replies.link.remote_source.address).send(Message(body="reply"))
seen["reply"] = replies.receive().body
connection.close()


class Transacted(MessagingHandler, TransactionHandler):
    """Takes a message and answers it in one transaction, which is aborted the first time."""

    def on_start(self, event):
        self.connection = event.container.connect(URL, reconnect=False, **LOGIN)
        self.sender = event.container.create_sender(self.connection, "REPLIES")
        self.receiver = event.container.create_receiver(self.connection, "Q")
        event.container.declare_transaction(self.connection, handler=self)

    def on_transaction_declared(self, event):
        self.transaction = event.transaction
        self.receiver.flow(1)

    def on_message(self, event):
        count = event.message.delivery_count
        self.transaction.accept(event.delivery)
        self.transaction.send(self.sender, Message(body=f"{event.message.body}, attempt {count + 1}"))
        (self.transaction.commit if count else self.transaction.abort)()

    def on_transaction_aborted(self, event):
        event.container.declare_transaction(self.connection, handler=self)

    def on_transaction_committed(self, event):
        self.connection.close()


Container(Transacted(prefetch=0, auto_accept=False)).run()
print(json.dumps(seen))

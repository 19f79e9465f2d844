"""gRPC's own Python server for orders.proto."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from grpc_reflection.v1alpha import reflection

sys.dont_write_bytecode = True
messages, services = grpc.protos_and_services("orders.proto")


class Orders(services.OrdersServicer):
    def Get(self, query, context):
        if query.order_id == 404:
            context.abort(grpc.StatusCode.NOT_FOUND, "no such order")
        tenant = dict(context.invocation_metadata()).get("x-tenant", "")
        return messages.Order(order_id=query.order_id, state="PAID", placed_at={"seconds": 86400}, labels={"tenant": tenant})

    def Watch(self, query, context):
        return (messages.Order(quantity=quantity) for quantity in range(1, query.order_id + 1))

    def Sum(self, orders, context):
        return messages.Order(quantity=sum(order.quantity for order in orders))

    def Hang(self, query, context):
        threading.Event().wait()


port, secure_port, bare_port = sys.argv[1:]
key, cert, ca = (Path(f"{name}.pem").read_bytes() for name in ("key", "cert", "ca"))
server, bare = (grpc.server(ThreadPoolExecutor(4)) for _ in range(2))
reflection.enable_server_reflection(["shop.Orders"], server)
server.add_insecure_port(f"127.0.0.1:{port}")
server.add_secure_port(f"127.0.0.1:{secure_port}", grpc.ssl_server_credentials([(key, cert)], ca, True))
bare.add_insecure_port(f"127.0.0.1:{bare_port}")
for each in (server, bare):
    services.add_OrdersServicer_to_server(Orders(), each)
    each.start()
print("listening", flush=True)
server.wait_for_termination()

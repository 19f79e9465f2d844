# A queue manager and a responder for RequestReply.java.
version: 1

stubs:
  mq:
    kind: mq
    engine: embedded
    queues:
      - ORDERS.REPLY
      - { name: ORDERS.REQUEST, maxDepth: 5000, maxMessageSize: 64KB }

  orders:
    kind: mq-responder
    from: mq
    queue: ORDERS.REQUEST
    rules:
      - reply: { template: "accepted {{ .Message.Body }}" }

# A payment service behind MQ, and a stream of requests that keeps it busy.
version: 1

stubs:
  mq:
    kind: mq
    queues: [DEV.PAYMENT.REQUEST, DEV.PAYMENT.REPLY]

  payments:
    kind: mq-responder
    from: mq
    queue: DEV.PAYMENT.REQUEST
    rules: rules.yml

  payers:
    kind: mq-stream
    to: mq
    queue: DEV.PAYMENT.REQUEST
    replyTo: DEV.PAYMENT.REPLY
    perMinute: 600
    correlationId: "payment-{{ .Index }}"
    template: '{"id": "{{ .Uuid }}", "cents": {{ randInt 100 100000 }}}'

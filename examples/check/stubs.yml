version: 1

stubs:
  storage:
    kind: s3
    buckets: [invoices]

  mq:
    kind: mq
    queues: [ORDERS, CONFIRMATIONS]

  # Stands where the system under test would.
  shop:
    kind: mq-responder
    from: mq
    queue: ORDERS
    rules:
      - reply:
          template: '{"order": {{ .Message.Body | jsonPath "$.id" | toJson }}, "status": "confirmed"}'

  customers:
    kind: http
    mocks:
      - request: { method: GET, route: "/customers/{id}" }
        response:
          template: '{"id": {{ .Request.Params.id | toJson }}, "active": true}'

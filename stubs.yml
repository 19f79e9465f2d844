# yaml-language-server: $schema=stubs.schema.json
version: 1
# name: demo                # default: the folder's name
# host: ssh://deploy@stubs.example.com   # run in Docker there, instead of on this machine
# ttl: 8h                   # stop by itself after this long
# seed: 42                  # the same seed gives the same generated data

stubs:
  # An S3 server. "stubctl env" prints its address and credentials.
  storage:
    kind: s3
    port: auto # or a number
    buckets: [test-bucket]

  # Fills the bucket with objects of random A-Z and 0-9.
  s3-stream:
    kind: s3-stream
    to: storage
    bucket: test-bucket
    kbSize: 512 # times 1,024 bytes
    # duration: 30m # default: until "stubctl down"
    perMinute: 10

  # A queue manager, over AMQP 1.0 and IBM's messaging REST API.
  mq:
    kind: mq
    queueManager: QM1
    queues: [DEV.QUEUE.1, DEV.QUEUE.2]

  # Answers each request on DEV.QUEUE.1, by the first rule that matches.
  mq-responder:
    kind: mq-responder
    from: mq
    queue: DEV.QUEUE.1
    rules:
      - match: { body: { matcher: ShouldContainSubstring, value: <responseOn> } }
        reply:
          to: '{{ .Message.Body | xpath "//responseOn" }}' # default: the request's reply-to queue
          correlate: correlationId # auto (the default), messageId or correlationId
          properties: { Origin: stubctl }
          template: <response><messageId>{{ .Message.CorrelationId | xmlEscape }}</messageId></response>
      - reply: { body: OK, delay: { median: 80ms, p99: 400ms } }

  # An HTTP service. Mocks are in Smocker's format, extended.
  people:
    kind: http
    port: auto
    mocks:
      - request: { method: GET, path: /people }
        response: { generate: { example: { name: Ada, age: 36 }, max: 5 } }
      - request: { method: GET, route: "/people/{id}" }
        response:
          template: '{"id": {{ .Request.Params.id | toJson }}}'
          headers: { Content-Type: application/json }
          delay: { min: 20ms, max: 60ms }
          # fault: { rate: 1%, status: 503 }

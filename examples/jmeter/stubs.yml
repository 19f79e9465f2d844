# JMeter loads an HTTP service, a queue and a bucket, and then finishes.
#   stubctl up            with jmeter on the PATH, or with --runtime docker
#   stubctl fetch load    copies results.jtl here
version: 1

stubs:
  people:
    kind: http
    mocks:
      - request: { method: GET, route: "/people/{id}" }
        response:
          template: '{"id": {{ .Request.Params.id | toJson }}}'
          headers: { Content-Type: application/json }

  mq:
    kind: mq
    engine: embedded
    queueManager: QM1
    queues: [ORDERS]

  storage:
    kind: s3
    engine: embedded
    buckets: [orders]

  load:
    kind: jmeter
    plan: orders.jmx
    files: [people.csv]
    properties:
      threads: ${THREADS:-4}
      loops: ${LOOPS:-50}

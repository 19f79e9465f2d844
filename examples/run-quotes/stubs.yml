# A service that reads the S3 feed, asks for a price over MQ and calls an HTTP stub, tested in a 2 by 2 matrix:
#   stubctl run --parallel 4
#   stubctl run --parallel 4 --runtime docker
version: 1
name: quotes

stubs:
  storage: { kind: s3, engine: embedded, buckets: [orders] }

  feed:
    kind: s3-stream
    to: storage
    kbSize: 1
    perMinute: 60
    generate: { example: { product: kettle, quantity: 3 } }

  mq: { kind: mq, engine: embedded, queues: [PRICE.REQUEST, PRICE.REPLY] }

  prices:
    kind: mq-responder
    from: mq
    queue: PRICE.REQUEST
    rules:
      - reply: { body: '{"cents": 250}' }

  rates:
    kind: http
    mocks:
      - request: { method: GET, path: /tax }
        response: { body: '{"percent": ${TAX_PERCENT:-20}}' }

  app:
    kind: service
    command: node app/server.js
    build:
      context: app
      args: { BASE_IMAGE: "${STUBCTL_BASE_IMAGE:-node:22-bookworm-slim}" }
    port: auto
    env:
      TAX_URL: "{{ .STUB_RATES_URL }}/tax"
    dependsOn: [storage, feed, mq, prices]
    ready: http:/health
    abortOnError: true
    coverage: true

matrix:
  variables:
    standard: { TAX_PERCENT: 20 }
    exempt: { TAX_PERCENT: 0 }
  testers:
    script:
      command: node quote-test.mjs
      image: ${STUBCTL_BASE_IMAGE:-node:22-bookworm-slim}
      args: [node, quote-test.mjs]
      files: [quote-test.mjs]
    checks:
      check: quote-check.yml

suites:
  quote:
    timeout: 2m

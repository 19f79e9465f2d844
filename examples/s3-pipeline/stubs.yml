# A bucket that fills by the clock, announces each object on a queue, and is now and then slow or failing.
version: 1

stubs:
  storage:
    kind: s3
    engine: embedded
    buckets: [landing, processed]
    seed: { from: countries.csv, prefix: reference/ }
    notify: { to: mq, queue: S3.EVENTS, bucket: landing, events: "ObjectCreated:*" }
    delay: { median: 15ms, p99: 120ms }
    fault: { rate: 0.5%, error: SlowDown }

  feed:
    kind: s3-stream
    to: storage
    bucket: landing
    kbSize: 64
    perMinute: 120

  mq:
    kind: mq
    engine: embedded
    queues: [S3.EVENTS]

name: stored
stubs:
  storage: { kind: s3, buckets: [kept] }
  feed: { kind: s3-stream, to: storage, kbSize: 0.125, perMinute: 6000, count: 2 }
  mq: { kind: mq, queues: [KEPT] }
  web: { kind: http, persist: true }

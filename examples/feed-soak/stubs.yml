# A night's soak with one spike, in a bucket that stays near 2 GiB at most.
version: 1

stubs:
  storage:
    kind: s3
    buckets: [inbox]

  soak:
    kind: s3-stream
    to: storage
    content: bytes
    kbSize: 1MB
    stages:
      - { duration: 10m, rampTo: 600 }
      - { duration: 4h, perMinute: 600 }
      - { duration: 1m, perMinute: 3000 }
      - { duration: 4h, perMinute: 600 }
    retain: { age: 30m, bytes: 2GB }

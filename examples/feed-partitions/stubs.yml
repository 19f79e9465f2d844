# Gzipped JSON Lines under hourly partitions, as a delivery stream writes them.
#   stubctl up
#   stubctl report --ledger
version: 1
seed: 42

stubs:
  lake:
    kind: s3
    buckets: [raw]

  orders:
    kind: s3-stream
    to: lake
    generate: { jsonSchema: order.schema.json }
    gzip: true
    kbSize: { min: 16, max: 256 }
    key: orders/dt={{ .Date }}/hour={{ .Hour }}/{{ .Uuid }}{{ .Extension }}
    perMinute: 60
    arrival: poisson
    duration: 10m

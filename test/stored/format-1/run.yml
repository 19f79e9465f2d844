name: stored
stubs:
  storage: { kind: s3, buckets: [kept] }
  migrate: { kind: service, once: true, command: echo "$MARK" > "$STUBCTL_SHARED/schema" }
  db:
    kind: service
    command: sh -c 'cd "$STUBCTL_VOLUME_ROWS"; echo "$MARK" >> starts; cp starts "$STUBCTL_SHARED"; echo up; exec sleep 600'
    volumes: { rows: /rows }
    waitOn: exit:migrate
    ready: log:up
states:
  seeded:
    setup: echo "$STUB_STORAGE_SECRET_KEY" > "$STUBCTL_SHARED/key"
suites:
  read:
    state: seeded
    test: cd "$STUBCTL_SHARED"; [ "$(cat key)" = "$STUB_STORAGE_SECRET_KEY" ] && cat schema starts

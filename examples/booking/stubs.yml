# A booking service, tested end to end. It needs PostgreSQL's programs, and "npm install" in this folder.
#
#   checks ─▶ bookings ─▶ gateway ─(X-Service: users)─▶ users
#      └────────┴─▶ db
version: 1

stubs:
  db:
    kind: service
    command: sh postgres.sh
    port: auto
    scheme: postgres
    env: { PGPASSWORD: booking }
    ready: "log:ready to accept connections"
    stopSignal: SIGINT

  users:
    kind: http
    mocks:
      - request: { method: GET, route: "/users/{id}" }
        response: { status: 404, json: { error: There is no such user. } }
      - request: { method: GET, path: /users/1 }
        response: { json: { id: 1, name: Ada, active: true } }
      - request: { method: GET, path: /users/2 }
        response: { json: { id: 2, name: Bob, active: false } }

  # Each case gives it its routes: see checks/lib/start-afresh.yml.
  gateway:
    kind: http

  bookings:
    kind: service
    command: [node, server.js]
    port: auto
    env:
      DATABASE_URL: "postgres://booking@{{ .STUB_DB_HOST }}:{{ .STUB_DB_PORT }}/postgres"
      PGPASSWORD: booking
      GATEWAY_URL: "{{ .STUB_GATEWAY_URL }}"

suites:
  bookings:
    test: { check: checks }

# Puts the database and the gateway as every case expects them.
executor: start-afresh
steps:
  - type: dbfixtures
    database: postgres
    dsn: "{{.dsn}}"
    migrations: ../migrations
    folder: fixtures

  # The last mock that matches answers. The users stub has no address until it is up, so its route is given here.
  - type: http
    method: POST
    url: "{{.STUB_GATEWAY_ADMIN_URL}}/mocks?reset=true"
    headers: { Content-Type: application/json }
    body:
      - response: { status: 502, body: No route for this X-Service. }
      - request: { headers: { X-Service: users } }
        proxy: { host: "{{.STUB_USERS_URL}}" }

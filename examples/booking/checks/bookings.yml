name: Bookings
vars:
  dsn: "host={{.STUB_DB_HOST}} port={{.STUB_DB_PORT}} user=booking password=booking dbname=postgres"

testcases:
  - name: Lists what is booked
    steps:
      - type: start-afresh
      - type: http
        url: "{{.STUB_BOOKINGS_URL}}/bookings"
        assertions:
          - result.bodyjson ShouldHaveLength 1
          - result.bodyjson.bodyjson0.guest ShouldEqual Grace

  - name: Books a free room in the name of the user
    steps:
      - type: start-afresh
      - type: book
        assertions:
          - result.status MustEqual 201
        vars:
          id: { from: result.bodyjson.id }
      - type: sql
        driver: postgres
        dsn: "{{.dsn}}"
        commands: ["SELECT room, guest FROM bookings WHERE id = {{.id}}"]
        assertions:
          - result.queries.queries0.rows.rows0.room ShouldEqual garden
          - result.queries.queries0.rows.rows0.guest ShouldEqual Ada
      - name: The user was looked up once, through the gateway
        type: http
        url: "{{.STUB_GATEWAY_ADMIN_URL}}/history"
        assertions:
          - result.bodyjson ShouldHaveLength 1
          - result.bodyjson.bodyjson0.request.path ShouldEqual /users/1
          - result.bodyjson.bodyjson0.context.mock_type ShouldEqual proxy

  - name: Refuses what cannot be booked
    steps:
      - type: start-afresh
      - type: book
        range:
          taken: { user: 1, room: attic, status: 409 }
          unknown room: { user: 1, room: cellar, status: 404 }
          inactive user: { user: 2, room: garden, status: 403 }
          unknown user: { user: 3, room: garden, status: 404 }
        user: "{{.value.user}}"
        room: "{{.value.room}}"
        assertions:
          - result.status ShouldEqual {{.value.status}}
      - &nothing-new
        name: Nothing was stored
        type: sql
        driver: postgres
        dsn: "{{.dsn}}"
        commands: [SELECT id FROM bookings]
        assertions:
          - result.queries.queries0.rows ShouldHaveLength 1

  - name: Books nothing while the users service is down
    steps:
      - type: start-afresh
      - type: http
        method: POST
        url: "{{.STUB_GATEWAY_ADMIN_URL}}/mocks"
        headers: { Content-Type: application/json }
        body:
          - request: { headers: { X-Service: users } }
            response: { status: 504 }
      - type: book
        assertions:
          - result.status ShouldEqual 503
      - *nothing-new

executor: book
input: { user: 1, room: garden, night: 2030-05-01 }
steps:
  - type: http
    method: POST
    url: "{{.STUB_BOOKINGS_URL}}/bookings"
    body: { user: "{{.input.user}}", room: "{{.input.room}}", night: "{{.input.night}}" }
    assertions: [result.statuscode ShouldNotEqual 500]
output:
  status: "{{.result.statuscode}}"
  body: "{{.result.body}}"

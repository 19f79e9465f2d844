# JSON. One payment in a hundred is declined, and one in a thousand gets no answer.
- match: { body: [{ jsonPath: $.cents }] }
  reply:
    template: '{"id": "{{ .Message.Body | jsonPath "$.id" | jsonEscape }}", "status": "paid"}'
    delay: { median: 80ms, p99: 400ms }
    expiry: 1m
    fault:
      - { rate: 1%, body: '{"status": "declined"}', expiry: 1m }
      - { rate: 0.1%, type: drop }

# XML. A receipt at once, and the result later.
- match:
    body:
      - xpath: /p:payment/p:id
        namespaces: { p: "urn:example:payments" }
  reply:
    - body: <received/>
    - template: <paid><id>{{ .Message.Body | xpath "//id" | xmlEscape }}</id></paid>
      delay: 500ms

# A copybook in EBCDIC: "BAL " and an account of 6 bytes. The reply adds a balance of +1234.56, packed.
- match: { bytes: [{ offset: 0, hex: C2C1D340 }] }
  reply:
    hex: "{{ slice .Message.Hex 8 20 }} 0123456C"
    ccsid: 37

# A SOAP service: operations are told apart by XPath, and replies echo parts of the request.
version: 1

stubs:
  accounts:
    kind: http
    mocks:
      - request:
          method: POST
          path: /accounts
          body: [{ xpath: //GetBalance/account }]
        response:
          headers: { Content-Type: text/xml; charset=utf-8 }
          template: |
            <s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
              <Balance account="{{ .Request.BodyString | xpath "//account" | xmlEscape }}">100.00</Balance>
            </s:Body></s:Envelope>

      - request:
          method: POST
          path: /accounts
          body: [{ xpath: //GetBalance/account, value: "0" }]
        response:
          status: 500
          headers: { Content-Type: text/xml; charset=utf-8 }
          body: |
            <s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
              <s:Fault><faultcode>s:Client</faultcode><faultstring>No such account</faultstring></s:Fault>
            </s:Body></s:Envelope>

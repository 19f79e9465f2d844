name: Quotes
testcases:
  - name: A quote has the price from MQ and the tax from HTTP
    steps:
      - type: http
        url: "{{.STUB_APP_URL}}/quote"
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson.unitCents ShouldEqual 250
          - result.bodyjson.taxPercent ShouldEqual {{.TAX_PERCENT}}

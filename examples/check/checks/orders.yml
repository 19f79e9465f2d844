# stubctl up && stubctl check checks/
name: Orders
vars:
  order: "A-{{ randNumeric 6 }}"
data:
  customers: customers.csv

testcases:
  - name: Every customer is active
    steps:
      - type: http
        range: "{{.customers}}"
        url: "{{.STUB_CUSTOMERS_URL}}/customers/{{.value.id}}"
        assertions:
          - result.statuscode MustEqual 200
          - result.bodyjson.active ShouldBeTrue

  - name: An order is confirmed, and not invoiced yet
    sensors:
      - type: mq
        stub: mq
        queue: CONFIRMATIONS
        timeout: 20
        assertions:
          - result.bodyjson.order ShouldEqual {{.order}}
          - result.bodyjson.status ShouldEqual confirmed
      - type: s3
        stub: storage
        bucket: invoices
        avoid: true
        timeout: 0.5
    steps:
      - type: mq
        stub: mq
        action: put
        queue: ORDERS
        replyTo: CONFIRMATIONS
        body: { id: "{{.order}}" }

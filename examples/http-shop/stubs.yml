# A shop's back end under load: realistic latency, a few failures, a cart for each user, and a limit on payments.
version: 1
seed: 42

stubs:
  shop:
    kind: http
    mocks:
      - request: { method: GET, path: /products }
        response:
          generate: { example: { sku: A1, price: 10, inStock: true }, min: 5, max: 20 }
          delay: { median: 40ms, p99: 250ms }
          fault: [{ rate: 0.5%, status: 503 }, { rate: 0.1%, type: reset }]

      - request: { method: POST, route: "/users/{user}/cart" }
        scenario: { name: cart, key: { param: user }, next: filled }
        response: { status: 201, json: { added: true } }

      # The last mock that matches answers, so this one is for whoever has no cart.
      - request: { method: POST, route: "/users/{user}/payment" }
        response: { status: 409, json: { error: The cart is empty. } }

      - request: { method: POST, route: "/users/{user}/payment" }
        scenario: { name: cart, key: { param: user }, state: filled, next: start }
        capacity: { concurrent: 50, queue: 200 }
        response:
          template: '{"user": {{ .Request.Params.user | toJson }}, "receipt": "{{ uuidv4 }}"}'
          headers: { Content-Type: application/json }
          delay: { min: 100ms, max: 300ms }

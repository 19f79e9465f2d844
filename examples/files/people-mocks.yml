- request: { method: GET, path: /health }
  response: { json: { ok: true } }

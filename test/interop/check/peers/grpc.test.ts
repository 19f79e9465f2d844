import { join } from 'node:path';
import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { passes, withSteps } from '../../../check/support.js';
import { startGrpc } from './servers.js';

let server;
beforeAll(async () => {
  server = await startGrpc();
});

const call = (method, keys, ...assertions) => ({
  type: 'grpc',
  url: `127.0.0.1:${server.port}`,
  service: 'shop.Orders',
  method,
  ...keys,
  assertions,
});

it("calls a method that it knows only from reflection, in protobuf's JSON", () =>
  passes(`
    testcases:
      - steps:
          - type: grpc
            url: 127.0.0.1:${server.port}
            plaintext: true
            service: shop.Orders
            method: Get
            headers: { X-Tenant: north }
            data: { order_id: 9007199254740993 }
            assertions:
              - result.code ShouldEqual 0
              - result.systemout ShouldContainSubstring 9007199254740993
              - result.systemout ShouldNotContainSubstring quantity
              - result.systemoutjson.state ShouldEqual PAID
              - result.systemoutjson.placedAt ShouldEqual 1970-01-02T00:00:00Z
              - result.systemoutjson.labels.tenant ShouldEqual north`));

it('shows default fields, streams each way, and gives an error as its code and text', () =>
  passes(
    withSteps(
      call('Get', { default_fields: true }, 'result.systemoutjson.quantity ShouldEqual 0'),
      call(
        'Watch',
        { data: { orderId: 3000 } },
        'result.messagesjson ShouldHaveLength 3000',
        'result.systemoutjson.quantity ShouldEqual 3000',
      ),
      call(
        'Sum',
        { data: [{ quantity: 2 }, { quantity: 3 }] },
        'result.systemoutjson.quantity ShouldEqual 5',
      ),
      call(
        'Get',
        { data: { orderId: 404 } },
        'result.code ShouldEqual 5',
        'result.systemerr ShouldEqual rpc error: code = NotFound desc = no such order',
      ),
    ),
  ));

it('uses mutual TLS, and checks the server unless told not to', async () => {
  const { ca, clientCert, clientKey } = server.tls;
  const client = {
    url: `localhost:${server.securePort}`,
    tls_client_cert: clientCert,
    tls_client_key: clientKey,
  };
  await passes(
    withSteps(
      call('Get', { ...client, tls_root_ca: 'ca.pem' }),
      call('Get', { ...client, ignore_verify_ssl: true }),
    ),
    { files: { 'ca.pem': ca } },
  );
  expect(await complaint(call('Get', client), { secrets: [clientKey.split('\n')[1]] })).toContain(
    'certificate',
  );
});

it.each([
  ['Get', { data: { orderId: 404 } }, /ShouldEqual 0\s+actual: +5/],
  ['Gett', {}, 'shop.Orders has no method "Gett". Did you mean "Get"?'],
  ['Get', { service: 'Orders' }, 'The server has no service "Orders". Choose from: shop.Orders.'],
  ['Get', { data: { colour: 'red' } }, /"data" is not a shop.Query\. .*"colour" is unknown/],
  ['Hang', { timeout: '300ms' }, 'Timed out after 300ms.'],
])('fails %s with %j', async (method, keys, message) => {
  expect(await complaint(call(method, keys))).toMatch(message);
});

it('reads the looser descriptors of a Node.js server', async () => {
  const definition = loadSync(join(import.meta.dirname, 'orders.proto'));
  const node = new Server();
  const order = { state: 'PAID', placedAt: { seconds: 86_400 }, labels: { a: 'b' } };
  node.addService(definition['shop.Orders'], {
    Get: ({ request }, answer) => answer(null, { ...request, ...order }),
  });
  new ReflectionService(definition).addToServer(node);
  onTestFinished(() => node.forceShutdown());
  const port = await promisify(node.bindAsync).call(node, '127.0.0.1:0', ServerCredentials.createInsecure());
  const expected = '{"orderId":"7","state":"PAID","placedAt":"1970-01-02T00:00:00Z","labels":{"a":"b"}}';
  const keys = { url: `127.0.0.1:${port}`, data: { orderId: 7 } };
  await passes(withSteps(call('Get', keys, `result.systemoutjson ShouldJSONEqual ${expected}`)));
});

it('says when a server has no reflection', async () => {
  expect(await complaint(call('Get', { url: `127.0.0.1:${server.barePort}` }))).toContain(
    'has no reflection',
  );
});

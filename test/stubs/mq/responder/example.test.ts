import rhea from 'rhea';
import { expect, it } from 'vitest';
import { packageFile } from '../../../../src/base/package.js';
import { eventually, startStubs } from '../../../support/stubs.js';
import { amqpClient, restClient } from '../clients.js';

it('examples/responder answers JSON, XML and a copybook', async () => {
  const stubs = await startStubs({}, { folder: packageFile('examples/responder') });
  const rest = restClient(stubs.fields('mq'));
  await eventually(async () => {
    const { body, headers } = await rest.get('DEV.PAYMENT.REPLY', 'wait=1000');
    expect([JSON.parse(body).status, headers['ibm-mq-md-correlationid']]).toEqual([
      'paid',
      expect.stringMatching(/^payment-\d+$/),
    ]);
  });

  const client = await amqpClient(stubs.fields('mq'));
  const [send, replies] = [
    await client.sender('DEV.PAYMENT.REQUEST'),
    await client.receiver({ dynamic: true }),
  ];
  const ask = (body) => send({ body, reply_to: replies.link.source.address });
  await ask('<payment xmlns="urn:example:payments"><id>a&amp;b</id></payment>');
  expect(await replies.bodies(2)).toEqual(['<received/>', '<paid><id>a&amp;b</id></paid>']);
  await ask(rhea.message.data_section(Buffer.from('c2c1d340f1f2f3f4f5f6', 'hex')));
  expect((await replies.bodies())[0].content.toString('hex')).toBe('f1f2f3f4f5f60123456c');
});

// The system under test. GET /quote prices an order from the feed, with tax.
import { createServer } from 'node:http';
import { askOverMq } from './mq.js';
import { readFromS3 } from './s3.js';

const { PORT, STUBCTL_BIND, TAX_URL } = process.env;

async function quote() {
  const [, key] = /<Key>(.+?)<\/Key>/.exec(await readFromS3('/orders'));
  const [line] = (await readFromS3(`/orders/${key}`)).split('\n');
  const { quantity } = JSON.parse(line);
  const { cents } = JSON.parse(await askOverMq(line));
  const { percent } = await (await fetch(TAX_URL)).json();
  console.log(`Quoted ${key}`);
  return {
    quantity,
    unitCents: cents,
    taxPercent: percent,
    totalCents: (quantity * cents * (100 + percent)) / 100,
  };
}

const server = createServer(async (request, response) => {
  try {
    const answer = request.url === '/quote' ? await quote() : { healthy: true };
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
  } catch (error) {
    console.error(error);
    response.writeHead(502).end();
  }
});
server.listen(PORT, STUBCTL_BIND, () => console.log(`Listening on port ${PORT}`));

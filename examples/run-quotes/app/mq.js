// Request and reply over IBM's messaging REST API.
const { STUB_MQ_REST_URL, STUB_MQ_QUEUE_MANAGER, STUB_MQ_USER, STUB_MQ_PASSWORD } = process.env;

const queue = (name) =>
  `${STUB_MQ_REST_URL}/v3/messaging/qmgr/${STUB_MQ_QUEUE_MANAGER}/queue/${name}/message`;
const headers = {
  authorization: `Basic ${btoa(`${STUB_MQ_USER}:${STUB_MQ_PASSWORD}`)}`,
  'ibm-mq-rest-csrf-token': 'any',
};

export async function askOverMq(body) {
  const id = crypto.randomUUID().slice(0, 18);
  const put = await fetch(queue('PRICE.REQUEST'), {
    method: 'POST',
    headers: { ...headers, 'ibm-mq-md-replyTo': 'PRICE.REPLY', 'ibm-mq-md-correlationId': id },
    body,
  });
  if (!put.ok) throw new Error(`MQ refused the request: ${await put.text()}`);
  const reply = await fetch(`${queue('PRICE.REPLY')}?correlationId=${id}&wait=20000`, {
    method: 'DELETE',
    headers,
  });
  if (reply.status !== 200) throw new Error(`No price came: status ${reply.status}`);
  return reply.text();
}

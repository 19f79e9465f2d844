const BY_KEY: Partial<Record<string, Record<string, string>>> = {
  delay: { '200 ms': '200ms', '2 s': '2s', 'long tail': '{ median: 80ms, p99: 400ms }' },
  fault: { '5% 503': '{ rate: 5%, status: 503 }', '1% reset': '{ rate: 1%, type: reset }' },
  bandwidth: { '64 KB/s': '64KB/s', '1 MB/s': '1MB/s' },
  perMinute: { 60: '60', 600: '600', 6000: '6000' },
  kbSize: { 1: '1', 64: '64', 512: '512' },
};

const REPLY_FAULTS = {
  '5% dropped': '{ rate: 5%, type: drop }',
  '5% twice': '{ rate: 5%, type: duplicate }',
};

/** Values to start from, by what their buttons say. */
export function presetsFor(kind: string, key: string): Record<string, string> {
  return kind === 'mq-responder' && key === 'fault' ? REPLY_FAULTS : (BY_KEY[key] ?? {});
}

import { http } from './http/kind.js';
import { jmeter } from './jmeter/kind.js';
import type { Kind } from './kind.js';
import { mq } from './mq/kind.js';
import { mqResponder } from './mq/responder/kind.js';
import { mqStream } from './mq/stream/kind.js';
import { s3 } from './s3/kind.js';
import { s3Stream } from './s3/stream/kind.js';
import { service } from './service/kind.js';

export const kinds: readonly Kind[] = [s3, s3Stream, jmeter, mq, mqResponder, mqStream, http, service];

import type { SensorType } from '../plugin.js';
import { file } from './file.js';
import { http } from './http.js';
import { amqp, mq } from './queues.js';
import { s3 } from './s3.js';
import { tcp } from './tcp.js';
import { udp } from './udp.js';

export const sensors: SensorType[] = [http, tcp, udp, file, s3, mq, amqp];

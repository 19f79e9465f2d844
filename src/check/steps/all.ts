import type { StepType } from '../plugin.js';
import { amqp } from './amqp.js';
import { exec } from './exec.js';
import { http } from './http.js';
import { mq } from './mq.js';
import { readfile } from './readfile.js';
import { s3 } from './s3.js';
import { ssh } from './ssh.js';
import { tcp } from './tcp.js';
import { udp } from './udp.js';

export const steps: StepType[] = [exec, http, readfile, ssh, amqp, s3, mq, tcp, udp];

import { describe } from 'vitest';
import { honoursTheContract } from './contract.js';

describe('amqp, against the embedded engine', () => honoursTheContract('amqp', () => ({ mq: {} })));

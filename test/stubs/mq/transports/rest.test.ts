import { describe } from 'vitest';
import { honoursTheContract } from './contract.js';

describe('rest, against the embedded engine', () => honoursTheContract('rest', () => ({ mq: {} })));

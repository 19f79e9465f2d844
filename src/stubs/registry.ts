import type { Kind } from './kind.js';
import { s3 } from './s3/kind.js';

export const kinds: readonly Kind[] = [s3];

import { parseBytes } from '../base/units.js';
import { scalar } from '../base/values.js';

/** A `bandwidth` key, given as bytes a second. */
export const bandwidth = scalar('bytes a second, such as 64KB/s or 1.5MB/s', (typed) => {
  const bytesPerSecond = parseBytes(typed.replace(/\/s\s*$/i, ''));
  return bytesPerSecond === 0 ? undefined : bytesPerSecond;
}).describe('How fast each body travels, such as 1MB/s.');

import { readFileSync } from 'node:fs';
import { packageFile } from '../../src/base/package.js';

/** The fenced blocks of one language in a page, such as `codeBlocks('docs/http.md', 'sh')`. */
export function codeBlocks(page, language) {
  const blocks = readFileSync(packageFile(page), 'utf8').matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm);
  return [...blocks].filter(([, written]) => written === language).map(([, , code]) => code);
}

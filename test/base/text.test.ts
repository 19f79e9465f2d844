import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeText, readText } from '../../src/base/text.js';
import { folderWith } from '../support/folder.js';

it('decodes any text from UTF-8 and UTF-16, with or without a mark', () => {
  const text = fc.string({ unit: 'grapheme' }).map((rest) => `ab${rest}`);
  fc.assert(
    fc.property(text, fc.constantFrom('', '\uFEFF'), (written, mark) => {
      const forms = [
        Buffer.from(mark + written),
        Buffer.from(mark + written, 'utf16le'),
        Buffer.from(mark + written, 'utf16le').swap16(),
      ];
      expect(forms.map(decodeText)).toEqual([written, written, written]);
    }),
  );
});

it('refuses UTF-32, a folder, and a file past the limit', async () => {
  const folder = folderWith({ big: 'x'.repeat(1025), fits: 'x'.repeat(1024) });
  expect(() => decodeText(Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]))).toThrow('It is UTF-32');
  await expect(readText(folder)).rejects.toThrow('It is a folder.');
  await expect(readText(join(folder, 'big'), 1024)).rejects.toThrow('larger than the limit of 1 KiB');
  expect(await readText(join(folder, 'fits'), 1024)).toHaveLength(1024);
});

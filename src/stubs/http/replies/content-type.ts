const SIGNATURES: [RegExp, string][] = [
  [/^\s*<\?xml/, 'text/xml; charset=utf-8'],
  [/^\s*<(?:!doctype html|html|head|body|script|div|table|title|h1|p)[ >]/i, 'text/html; charset=utf-8'],
];

/** As Smocker does for a body whose mock names no type. */
export function guessType(body: string): string | undefined {
  if (body === '') return undefined;
  return SIGNATURES.find(([signature]) => signature.test(body))?.[1] ?? 'text/plain; charset=utf-8';
}

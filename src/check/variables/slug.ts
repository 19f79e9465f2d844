/** A case's or an executor's name as its variables are known by: `cat json` is `cat-json`. */
export function slugOf(name: string): string {
  const plain = name
    .normalize('NFKD')
    .replace(/[\p{M}'"’]/gu, '')
    .replaceAll('&', 'and')
    .replaceAll('@', 'at');
  return plain.replace(/[^\p{L}\d_]+/gu, '-').replace(/^[-_]+|[-_]+$/g, '');
}

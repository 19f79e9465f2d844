/** As `slice`, but a character that takes two UTF-16 units, such as an emoji, counts once and stays whole. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  return /[\uD800-\uDBFF]/.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
}

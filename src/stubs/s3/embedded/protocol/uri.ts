import { S3Error } from './errors.js';

/** Leaves only RFC 3986's unreserved characters, as signatures demand. */
export function encodeStrictly(text: string): string {
  const percent = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text).replace(/[!'()*]/g, percent);
}

export function encodePath(path: string): string {
  return encodeStrictly(path).replaceAll('%2F', '/');
}

export function decodePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
    throw new S3Error('InvalidURI', { URI: text });
  }
}

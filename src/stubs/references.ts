// Pure: how a wired server's text refers to a variable. Any other braces are the program's own.
const REFERENCE = /\{\{\s*\.([A-Z][A-Z0-9_]*)\s*\}\}/g;

/** What a wired server is told of itself, beside its endpoints and its volumes. */
export const OWN_VARIABLES = {
  port: 'PORT',
  bind: 'STUBCTL_BIND',
  data: 'STUBCTL_DATA',
  files: 'STUBCTL_FILES',
};

/** The fields that name the files of a stub's TLS, and the part that each holds. */
export const CERTIFICATE_FIELDS = { caFile: 'ca', clientCertFile: 'cert', clientKeyFile: 'key' } as const;

/** In a container, what is below this folder is ours, and any user may write there. */
export const OWN_FOLDER = '/stubctl';

export function referencesIn(text: string): string[] {
  return Array.from(text.matchAll(REFERENCE), ([, name = '']) => name);
}

export function replaceReferences(text: string, valueFor: (name: string) => string): string {
  return text.replace(REFERENCE, (_, name: string) => valueFor(name));
}

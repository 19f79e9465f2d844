// What goes wrong when text is typed, or pasted from a page or a chat, in words that name the cause.
import type { YAMLError } from 'yaml';
import { EXCESS } from './bounds.js';

const INVISIBLE = '[\\u001a\\u00a0\\u2000-\\u200b\\u202f\\u2060\\u3000\\ufeff]';
const INVISIBLE_AT_EDGE = new RegExp(`^${INVISIBLE}|${INVISIBLE}$`);
const INVISIBLE_AS_SPACE = new RegExp(`(?<=^[ -]{0,200}|:)${INVISIBLE}`, 'm');

const EXPLANATIONS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'YAML does not allow tabs for indentation. Indent with spaces.',
  MULTIPLE_DOCS: 'The file holds more than one YAML document. Remove the "---" between them.',
  BLOCK_AS_IMPLICIT_KEY: 'A map cannot start here. Check the indentation, or quote a value that holds ": ".',
  MULTILINE_IMPLICIT_KEY:
    'This runs on into the next line. Put a space after a colon, and a comma between the items in brackets.',
  RESOURCE_EXHAUSTION: EXCESS.depth,
};

function invisible(found: RegExpExecArray | null): string | undefined {
  const code = found?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return code && `An invisible character, U+${code}, stands here. Delete it, or type a plain space.`;
}

export function explainSyntax({ code, message, pos: [from, to] }: YAMLError, text: string): string {
  const lines = text.slice(text.lastIndexOf('\n', from) + 1, to + 1);
  if (lines.startsWith('```')) return 'This is a Markdown fence. Remove the lines of ``` around the text.';
  return (
    invisible(INVISIBLE_AS_SPACE.exec(lines)) ?? EXPLANATIONS[code] ?? `This is not valid YAML: ${message}.`
  );
}

/** For a key or a value with no quotes. YAML would take these characters as part of it. */
export function slipIn(unquoted: string): string | undefined {
  if (/^[“„‘][^“”‘’]*[”“’]$/.test(unquoted)) {
    return 'These are typographic quotes. Type straight ones instead, or around them to keep them.';
  }
  return invisible(INVISIBLE_AT_EDGE.exec(unquoted));
}

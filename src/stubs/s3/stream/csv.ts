const quoted = (field: string) => (/[",\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field);

/** RFC 4180, with a Unix line end. A lone empty field is quoted, since readers skip an empty line. */
export function csvLine(fields: readonly string[]): string {
  return `${fields.map(quoted).join(',') || '""'}\n`;
}

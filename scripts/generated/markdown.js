export function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n');
}

/** Joins blocks, leaving out those that are false. */
export function page([title, ...blocks]) {
  return `${[title, '<!-- Made by "npm run generate". -->', ...blocks].filter(Boolean).join('\n\n')}\n`;
}

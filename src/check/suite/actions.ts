// A suite is a template first and YAML second. Rendering the file's text would move its lines and let a value
// change its structure, so each {{ }} is hidden from the YAML parser and rendered when its step runs.
const ACTION = /\{\{(?!\{)(?:(?!\{\{).)*?\}\}/g;

/** ASCII is hidden in this block of private-use characters, one for one, so that columns stay true. */
const HIDDEN_BASE = 0xf780;
const HIDDEN_RUN = /[\uf780-\uf7ff]+/g;

const shift = (text: string, by: number) =>
  text.replace(/./gs, (character) => String.fromCharCode(character.charCodeAt(0) + by));

export const hideActions = (text: string) =>
  text.replace(ACTION, (action) => action.replace(/[\t -~]+/g, (ascii) => shift(ascii, HIDDEN_BASE)));

export const showActions = (text: string) =>
  text.replace(HIDDEN_RUN, (hidden) => shift(hidden, -HIDDEN_BASE));

const piped = (action: string, call: string) => action.replace(/(?: -)?\}\}$/, (end) => ` | ${call}${end}`);

/** An action that indents its own first line stands where YAML would see that line. */
export function withIndentsInPlace(text: string): string {
  return text.replace(/^ *\{\{[^{}\n]*\| *indent (\d\d?) *\}\}/gm, (line, width) => {
    const margin = ' '.repeat(Number(width));
    return margin + piped(line, `trimPrefix "${margin}"`);
  });
}

/**
 * Suites escape and indent values for the YAML that Venom would read next. No YAML reads what we render, so this
 * takes that out of a scalar's actions again. `opening` is its first character, and `margin` a block's indentation.
 */
export function withoutYamlPadding(template: string, opening: string, margin: string): string {
  return template.replace(ACTION, (written) => {
    const action = /^[^"`]*\\"/.test(written) ? written.replace(/\\(["\\])/g, '$1') : written;
    if (opening === '"') return action.replace(/\| *stringQuote *\}\}$/, '}}');
    if (opening === '{')
      return action === template ? action.replace(/\| *squote *\}\}$/, '| quote}}') : action;
    const indentsBlock = '|>'.includes(opening) && /\bn?indent \d/.test(action);
    return indentsBlock ? piped(action, `replace "\\n${margin}" "\\n"`) : action;
  });
}

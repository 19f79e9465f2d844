import { scalar } from '../../../base/values.js';

const numbered = (count: number, from: number, entry: (n: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(from + index)));

/** WebDriver's names, which suites use, and the browser's. */
const KEYS = new Map(
  Object.entries({
    ...{ ENTER: 'Enter', RETURN: 'Enter', TAB: 'Tab', SPACE: 'Space', ESCAPE: 'Escape', PAUSE: 'Pause' },
    ...{ BACK_SPACE: 'Backspace', DELETE: 'Delete', INSERT: 'Insert', SEMICOLON: ';', EQUALS: '=' },
    ...{ HOME: 'Home', END: 'End', PAGE_UP: 'PageUp', PAGE_DOWN: 'PageDown' },
    ...{ LEFT: 'ArrowLeft', RIGHT: 'ArrowRight', UP: 'ArrowUp', DOWN: 'ArrowDown' },
    ...{ SHIFT: 'Shift', CONTROL: 'Control', ALT: 'Alt', META: 'Meta', COMMAND: 'Meta' },
    ...{ ADD: '+', SUBTRACT: '-', MULTIPLY: '*', DIVIDE: '/', DECIMAL: '.', SEPARATOR: ',' },
    ...numbered(12, 1, (n) => [`F${n}`, `F${n}`]),
    ...numbered(10, 0, (n) => [`NUMPAD${n}`, String(n)]),
  }),
);

export const key = scalar('a key such as ENTER, TAB or ARROW_DOWN', (typed) =>
  KEYS.get(typed.toUpperCase().replace(/^(?:ARROW|LEFT)_/, '')),
);

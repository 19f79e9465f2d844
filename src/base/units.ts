/** Node.js fires a longer timer at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

const DURATION_UNITS_MS = new Map(
  Object.entries({
    ns: 1e-6,
    us: 1e-3,
    µs: 1e-3,
    ms: 1,
    s: 1e3,
    m: 6e4,
    h: 36e5,
    d: 864e5,
  }),
);
const SPELLED_OUT: [RegExp, string][] = [
  [/(?:millisecond|milli|msec)s?/g, 'ms'],
  [/sec(?:ond)?s?/g, 's'],
  [/min(?:ute)?s?/g, 'm'],
  [/h(?:ou)?rs?/g, 'h'],
  [/days?/g, 'd'],
];
const DURATION_PART = /(\d+(?:\.\d*)?|\.\d+)\s*([a-zµ]+)\s*/gy;
const SIZE = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(?:i?b|i)?|b)?$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];

export function parseNumber(text: string): number | undefined {
  const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** `80ms`, `1.5s`, `1h30m`. Only zero may go without a unit: tools disagree on what a bare number means. */
export function parseDurationMs(text: string): number | undefined {
  const typed = SPELLED_OUT.reduce(
    (short, [word, unit]) => short.replace(word, unit),
    text.trim().toLowerCase(),
  );
  if (typed === '0') return 0;
  let totalMs = 0;
  let consumed = 0;
  for (const [part, amount, unit = ''] of typed.matchAll(DURATION_PART)) {
    totalMs += Number(amount) * (DURATION_UNITS_MS.get(unit) ?? Number.NaN);
    consumed += part.length;
  }
  return consumed > 0 && consumed === typed.length && Number.isFinite(totalMs) ? totalMs : undefined;
}

/** `512`, `64KB`, `1.5 MiB`. Every prefix is a power of 1,024, as in Docker. */
export function parseBytes(text: string): number | undefined {
  const [, amount, prefix] = SIZE.exec(text.trim().toLowerCase()) ?? [];
  const power = prefix === undefined ? 0 : 'kmgt'.indexOf(prefix) + 1;
  const bytes = Math.round(Number(amount) * 1024 ** power);
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}

/** `5%` or `0.05`, as a share from 0 to 1. */
export function parseShare(text: string): number | undefined {
  const typed = text.trim();
  const percent = typed.endsWith('%');
  const amount = parseNumber(percent ? typed.slice(0, -1) : typed);
  if (amount === undefined) return undefined;
  const share = percent ? amount / 100 : amount;
  return share >= 0 && share <= 1 ? share : undefined;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${SIZE_UNITS[power]}`;
}

/** In the largest unit that fits, to one decimal: `250ms`, `1.5s`, `8h`. */
export function formatDuration(ms: number): string {
  const unit = ['d', 'h', 'm', 's'].find((name) => ms >= (DURATION_UNITS_MS.get(name) ?? 1)) ?? 'ms';
  return `${Number((ms / (DURATION_UNITS_MS.get(unit) ?? 1)).toFixed(1))}${unit}`;
}

const significant = (value: number) =>
  Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 3 });

/** A slow rate reads better by the minute. */
export function formatRate(perSecond: number): string {
  return perSecond > 0 && perSecond < 1
    ? `${significant(perSecond * 60)}/min`
    : `${significant(perSecond)}/s`;
}

export function formatLatency(ms: number): string {
  return ms >= 1000 ? `${significant(ms / 1000)} s` : `${significant(ms)} ms`;
}

export function formatShare(share: number): string {
  return `${Math.round(share * 100)}%`;
}

import type { Span, Text } from '../plan.js';
import { lengthsOf } from '../shapes.js';

/** How far an endless repeat goes past its least. */
const SPREAD = 11;

function fittedSequence([head, ...rest]: Text[], { min, max }: Span): Text[] {
  if (head === undefined) return [];
  const others = lengthsOf({ sequence: rest });
  // The first part that can grow takes up what is missing, so that no later one has to.
  const least = Math.max(lengthsOf(head).min, Math.min(lengthsOf(head).max, min - others.min));
  const text = fitted(head, { min: least, max: Math.min(max - others.min, least + max - min) });
  const taken = lengthsOf(text);
  return [text, ...fittedSequence(rest, { min: min - taken.min, max: max - taken.max })];
}

function fittedRepeat({ repeat, ...counts }: { repeat: Text } & Span, lengths: Span): Text {
  const one = lengthsOf(repeat);
  if (one.max === 0) return '';
  const needed = lengths.min > 0 ? Math.max(1, Math.ceil(lengths.min / one.max)) : 0;
  const room = (length: number) => Math.min(counts.max, Math.floor(lengths.max / Math.max(1, length)));
  // What may repeat without end does so at least once where it can: an empty text makes poor data.
  const min = Math.min(
    counts.max,
    Math.max(counts.min, needed, counts.max > 1 ? Math.min(1, room(one.min)) : 0),
  );
  const shortest = Math.max(one.min, Math.ceil(lengths.min / Math.max(1, min)));
  const max = Math.max(
    min,
    Math.min(room(shortest), Number.isFinite(counts.max) ? counts.max : min + SPREAD),
  );
  return {
    repeat: fitted(repeat, { min: shortest, max: Math.floor(lengths.max / Math.max(1, max)) }),
    min,
    max,
  };
}

/** A finite part of these texts, with lengths as near to the span as a greedy choice gets. */
export function fitted(text: Text, lengths: Span): Text {
  if (typeof text === 'string' || 'characters' in text) return text;
  if ('sequence' in text) return { sequence: fittedSequence(text.sequence, lengths) };
  if ('repeat' in text) return fittedRepeat(text, lengths);
  const options = text.options.map((option) => fitted(option, lengths));
  const fitting = options.filter((option) => isWithin(option, lengths));
  return { options: fitting.length > 0 ? fitting : options };
}

export function isWithin(text: Text, lengths: Span): boolean {
  const { min, max } = lengthsOf(text);
  return min >= lengths.min && max <= lengths.max;
}
